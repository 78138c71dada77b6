"""From a solution of the master to a plan worth polishing."""

import numpy as np

from workers.planner.arrays import Flags, Floats, Ints
from workers.planner.decomposition.master import Master
from workers.planner.programs.program import Relaxed
from workers.planner.task import Task

_WHOLE = 1e-6
_FITTING_ROUNDS = 20


def dive(task: Task, master: Master, root: Relaxed, precision: float) -> Flags:
    """Settle the most nearly open depot, whichever way costs less, until none is in doubt."""
    x = master.first_stage.open
    lower, upper = master.choices.must_open.copy(), master.choices.may_open.copy()
    solution = root
    while True:
        share = solution.values[x]
        lower |= share > 1 - _WHOLE
        doubtful = ~lower & upper & (share > _WHOLE)
        if not doubtful.any():
            return lower if task.problem.allows(lower) else master.choices.must_open
        depot = np.arange(len(x)) == np.where(doubtful, share, 0).argmax()
        options = [(lower, upper & ~depot)]
        if task.problem.allows(lower | depot):
            options.insert(0, (lower | depot, upper))
        best = np.inf
        for option in options:
            with master.within(*option):
                outcome = master.relax(precision, enough=best)
            if outcome.objective < best:
                best, solution, (lower, upper) = outcome.objective, outcome, option


def spread(shipped: Floats, totals: Floats, most: Floats, sort: Ints) -> Floats:
    """Capacities that keep the master's totals, shared out in proportion to what depots ship.

    The master sees only mean flows, so it leaves spare capacity wherever it likes. Real scenarios
    need it where the demand is. Rows and columns are scaled in turn, under the limits `most`.
    """
    capacity = np.zeros_like(most)
    for pooled, total in enumerate(totals):
        limit = most[sort == pooled]
        share = (shipped[sort == pooled] + 1e-9) * limit.any(axis=1)
        share = _ratio(share, share.sum())
        fitted = np.outer(share, total)
        for round_ in range(2 * _FITTING_ROUNDS):
            if round_ < _FITTING_ROUNDS:
                fitted *= _ratio(share * total.sum(), fitted.sum(axis=1))[:, None]
            if (fitted <= limit).all() and round_ == 0:
                break
            fitted = np.minimum(fitted, limit)
            fitted *= _ratio(total, fitted.sum(axis=0))
        capacity[sort == pooled] = fitted
    return capacity


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 1e-100)
