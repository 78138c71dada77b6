"""The master problem: the first stage over a few mean flows. Its optimum is a lower bound."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

import numpy as np

from workers.planner.arrays import Flags, Floats
from workers.planner.decomposition.choices import Choices
from workers.planner.decomposition.layout import Layout
from workers.planner.decomposition.mean_flow import MeanFlow
from workers.planner.decomposition.pooling import Pool
from workers.planner.first_stage import FirstStage
from workers.planner.programs.program import Program, Relaxed, positions
from workers.planner.task import Task
import os
STATS=[0]

class Master:
    def __init__(self, task: Task, pool: Pool, layout: Layout, choices: Choices, groups: int) -> None:
        """Each weighting of the scenarios will be split into at most `groups` mean flows."""
        self._task, self.pool, self._layout, self._groups = task, pool, layout, groups
        self.program = program = Program()
        self.first_stage = FirstStage(program, task.problem, task.pricer.useful_capacity)
        self._risk = program.add_columns("eta", (), 1)
        self._totals = program.add_columns("pooled_capacity", pool.optimum.best.plan.capacity.shape)
        row = positions(*self._totals.shape)
        sums = (row, self._totals, 1), (row[pool.sort], self.first_stage.capacity, -1)
        program.add_rows(row.shape, *sums, lower=0, upper=0)
        self.choices = choices
        program.set_bounds(self.first_stage.open, choices.must_open, choices.may_open)
        self._add_exclusions()
        self._flows: dict[bytes, MeanFlow] = {}
        self.weightings: list[Floats] = []
        self.spare = int(os.environ.get("SPARE", 3))

    def cover(self, weights: Floats) -> None:
        """Make the objective at least the expected cost under `weights`, a member of the set."""
        if any(np.allclose(weights, known, rtol=0, atol=1e-9) for known in self.weightings):
            return
        self.weightings.append(weights)
        parts = _split(weights, self._task.scenarios.demand.sum(axis=(1, 2)), self._groups)
        costs = [self._mean_flow(part / part.sum()).cost for part in parts]
        self.program.add_rows((), (0, self._risk, 1), (0, costs, -parts.sum(axis=1)), lower=0)

    def relax(
        self, precision: float, enough: float = inf, on_bound: Callable[[float], None] | None = None
    ) -> Relaxed:
        """Solve the linear relaxation, and add what it shows to be lacking for as long as that pays."""
        bounds = [-inf, -inf]
        while True:
            solution = self.program.relax(self._task.deadline, enough)
            if on_bound is not None:
                on_bound(solution.objective)
            if solution.objective >= enough or self._task.solved:
                return solution
            bounds.append(solution.objective)
            tolerance = precision * solution.objective
            if not self._refine(solution.values, tolerance, bounds[-1] > bounds[-3] + tolerance):
                return solution

    @contextmanager
    def within(self, must_open: Flags, may_open: Flags) -> Iterator[None]:
        x = self.first_stage.open
        self.program.set_bounds(x, must_open, may_open)
        yield
        self.program.set_bounds(x, self.choices.must_open, self.choices.may_open)

    def totals(self, values: Floats) -> Floats:
        """The capacity of each sort of depot in each period."""
        return np.maximum(values[self._totals], 0)

    def _add_exclusions(self) -> None:
        """Differ from each excluded set in some depot, or pay more than the best plan costs."""
        if self.choices.excluded:
            excluded = np.array(self.choices.excluded)
            escape = self.program.add_columns("escape", (), 2 * self._task.best.objective)
            row = positions(len(excluded))
            terms = (row[:, None], self.first_stage.open, np.where(excluded, -1, 1)), (row, escape, 1)
            self.program.add_rows(row.shape, *terms, lower=1 - excluded.sum(axis=1))

    def shipped(self, values: Floats) -> Floats:
        """By each depot over the horizon, on average over the mean flows, shape (I,)."""
        return np.mean([flow.shipped(values) for flow in self._flows.values()], axis=0)

    def _mean_flow(self, weights: Floats) -> MeanFlow:
        key = weights.round(12).tobytes()
        if key not in self._flows:
            demand = np.tensordot(weights, self._task.scenarios.demand, 1)
            flow = MeanFlow(self.program, self.first_stage, self._layout, self.pool, weights, demand)
            planes = self.pool.planes
            self._add_planes([flow] * len(planes.constants), planes.constants @ weights, weights @ planes.slopes)
            self._flows[key] = flow
        return self._flows[key]

    def _add_planes(self, flows: list[MeanFlow], constants: Floats, slopes: Floats) -> None:
        row = positions(len(flows))
        terms = (row, [flow.pooled_cost for flow in flows], 1), (row[:, None], self._totals.ravel(), slopes)
        self.program.add_rows(row.shape, *terms, lower=constants)

    def _refine(self, values: Floats, tolerance: float, lanes_pay: bool) -> bool:
        flows, task = list(self._flows.values()), self._task
        in_use = np.any([flow.spokes_in_use(values) for flow in flows], axis=0)
        lanes = self._layout.list_lanes_behind(in_use & lanes_pay)
        for flow in flows if len(lanes) else ():
            flow.add_lanes(lanes)

        totals = self.totals(values)
        estimates = self.pool.touch(totals, task.deadline)
        heights, constants, slopes = self.pool.planes.highest(totals.ravel())
        cheap = [f for f in flows if f.weights @ heights > values[f.pooled_cost] + tolerance]
        if cheap:
            weights = np.array([flow.weights for flow in cheap])
            self._add_planes(cheap, weights @ constants, weights @ slopes)
        if len(lanes) or cheap:
            return True

        worst = task.measure.worst_case(estimates)
        covered = max(weights @ estimates for weights in self.weightings)
        if self.spare and worst @ estimates > covered + 4 * tolerance:
            self.spare -= 1
            self.cover(worst)
            return True
        return False


def _split(weights: Floats, total_demand: Floats, groups: int) -> Floats:
    """Parts that add up to `weights`, each a run of scenarios by total demand, shape (parts, K)."""
    support = np.flatnonzero(weights > 1e-12)
    runs = np.array_split(support[np.argsort(total_demand[support])], min(groups, len(support)))
    parts = np.zeros((len(runs), len(weights)))
    for part, run in zip(parts, runs, strict=True):
        part[run] = weights[run]
    return parts
