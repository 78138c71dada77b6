"""The sets of open depots that might still beat the best plan."""

from math import inf

import numpy as np

from workers.planner.arrays import Flags
from workers.planner.problem import Problem


class Choices:
    def __init__(self, problem: Problem) -> None:
        depots = problem.depots
        # Opening a depot for free never hurts, unless it takes another's place.
        free = depots.may_open & (depots.opening_cost == 0) & (problem.max_open_depots >= len(depots))
        self.must_open: Flags = depots.must_open | free
        self.may_open: Flags = depots.may_open.copy()
        self.excluded: list[Flags] = []
        self.floor = inf
        """No plan that has been ruled out costs less than this."""

    @property
    def undecided(self) -> Flags:
        return self.may_open & ~self.must_open

    def exclude(self, opened: Flags, bound: float) -> None:
        """Rule out opening exactly these depots, which costs at least `bound`."""
        self.excluded.append(opened)
        self.floor = min(self.floor, bound)

    def is_excluded(self, opened: Flags) -> bool:
        return any(np.array_equal(opened, other) for other in self.excluded)

    def decide(self, depot: int, is_open: bool, bound: float) -> None:
        """Rule out the opposite choice for one depot, which costs at least `bound`."""
        self.must_open[depot] = self.may_open[depot] = is_open
        self.floor = min(self.floor, bound)
