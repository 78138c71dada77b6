"""Decides the depots for which the other choice is proven too costly, to shrink the master."""

from math import inf

import numpy as np

from workers.planner.decomposition.master import Master
from workers.planner.programs.program import Relaxed
from workers.planner.task import Task

_MISSES_IN_A_ROW = 8


def probe(task: Task, master: Master, root: Relaxed, cutoff: float) -> bool:
    """Try each depot the other way from the best plan, the likeliest to be ruled out first."""
    choices, x, best = master.choices, master.first_stage.open, task.best.plan.open
    distance = np.abs(root.values[x] - ~best)
    rise = np.abs(root.reduced_costs[x]) * (distance > 1 - 1e-9)
    undecided = choices.undecided.sum()
    start, misses = master.program.basis(), 0
    for depot in np.lexsort((-rise, -distance)):
        if not choices.undecided[depot]:
            continue
        lower, upper = choices.must_open.copy(), choices.may_open.copy()
        lower[depot] = upper[depot] = not best[depot]
        bound = root.objective + rise[depot] if task.problem.allows(lower) else inf
        if bound < cutoff:
            with master.within(lower, upper):
                bound = master.program.relax(task.deadline, enough=cutoff).objective
            master.program.restore(start)
        misses = 0 if bound >= cutoff else misses + 1
        if bound >= cutoff:
            choices.decide(depot, best[depot], bound)
        elif misses == _MISSES_IN_A_ROW:
            break
    return bool(choices.undecided.sum() < undecided)
