"""The best capacities for one set of open depots: Benders cuts within a trust region."""

from dataclasses import dataclass

import numpy as np

from workers.planner.arrays import Floats
from workers.planner.decomposition.cuts import CutModel
from workers.planner.decomposition.planes import Planes
from workers.planner.task import Priced, Task

_FIRST_RADIUS = 0.1
STATS = [0]


@dataclass(frozen=True)
class Polished:
    best: Priced
    bound: float
    """No plan that opens exactly these depots costs less."""
    weights: Floats
    """The scenario weights that prove it."""
    planes: Planes


def polish(task: Task, start: Priced, precision: float, enough: float = np.inf) -> Polished:
    """Offer ever better capacities, until the bound is within `precision` or reaches `enough`."""
    opened, centre, radius = start.plan.open, start, _FIRST_RADIUS
    planes = Planes(task.pricer, opened)
    if task.solved:
        return Polished(centre, task.bound, centre.weights, planes)
    model = CutModel(task, planes, planes.touch(start.plan, task.deadline), start.weights)
    most = task.pricer.useful_capacity * opened[:, None]
    # Without a floor under its reach, a depot that starts with nothing could never grow.
    usual = task.scenarios.demand.sum(axis=1).mean() / max(opened.sum(), 1) or most.max()
    tried = start.plan
    while not task.solved:
        capacity, slack = centre.plan.capacity, precision * centre.objective
        target = min(centre.objective - slack, enough)
        reach = radius * (capacity + usual) / 2
        box = np.clip(capacity - reach, 0, most), np.clip(capacity + reach, 0, most)
        proposal = model.minimise(*box, centre.objective, slack / 4)
        exhausted = np.array_equal(proposal.plan.capacity, tried.capacity)
        if proposal.bound >= target or exhausted:
            overall = model.minimise(0 * most, most, target, slack / 4)
            if overall.bound >= target or np.array_equal(overall.plan.capacity, tried.capacity):
                return Polished(centre, overall.bound, overall.weights, planes)
            if centre.objective - proposal.bound <= slack / 4 or exhausted:
                radius *= 4
                if (reach < most).any():
                    continue
                proposal = overall
        tried = proposal.plan
        STATS[0] += 1
        trial = task.offer(tried)
        planes.touch(tried, task.deadline)
        gained, promised = centre.objective - trial.objective, centre.objective - proposal.bound
        radius *= 2 if gained > promised / 2 else 1 if gained > 0 else 0.6
        if gained > 0:
            centre = trial
    return Polished(centre, task.bound, centre.weights, planes)
