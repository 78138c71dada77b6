"""Alternates between the master, which bounds the cost, and the flow network, which prices plans.

The gap between the two has two parts. The *loss* is what the master leaves out at the best depots
found, and more detail shrinks it. The rest comes from opening depots by fractions, or from not
having found the best ones, and branching shrinks that. Each round works on the larger part.
"""

from math import inf

import numpy as np

from workers.planner.arrays import Flags, Floats
from workers.planner.decomposition.choices import Choices
from workers.planner.decomposition.detail import Detail, finer_details, first_detail
from workers.planner.decomposition.layout import Layout
from workers.planner.decomposition.master import Master
from workers.planner.decomposition.planes import Planes
from workers.planner.decomposition.polish import Polished, polish
from workers.planner.decomposition.pooling import Pool
from workers.planner.decomposition.probing import probe
from workers.planner.decomposition.rounding import dive, offer_solution
from workers.planner.programs.milp import MilpSettings, solve_milp
from workers.planner.programs.program import Relaxed
from workers.planner.task import Task
import os,time
_T=[0]
def log(*a):
    if os.environ.get("V"):
        t=time.process_time();print(f"   [{t-_T[0]:.3f}]",*a,flush=True);_T[0]=t

_FINEST_PRECISION = 1e-10
_COARSEST_PRECISION = 1e-4
_SOLUTIONS_TRIED = 3
_MOST_WEIGHTINGS = 8


def decompose(task: Task) -> None:
    """Hand the task plans and bounds until it is solved, time runs out or nothing is left to try."""
    if not task.solved:
        Search(task).run()


class Search:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._choices = Choices(task.problem)
        self._listed = np.zeros(len(task.problem.lanes), dtype=bool)
        self._detail = first_detail(task)
        self._polished: list[Polished] = []
        """The master's latest favourite comes first."""
        self._pool = Pool(task, np.zeros(len(task.problem.sites)), self._precision)
        self._rebated_for: Flags | None = None
        task.prove(self._pool.optimum.bound)
        log("pool")

    def run(self) -> None:
        task = self._task
        master, root = self._relax()
        if task.solved:
            return
        self._try(master, dive(task, master, root), root.objective, to_exclude=False)
        log("dived", f"gap {task.gap:.3e}")
        while not task.solved:
            self._update_rebate()
            loss = self._loss(self._detail)
            log(f"loss {loss:.3e}")
            if loss > 0.8 * task.wanted_gap and (self._choices.excluded or loss > 0.8 * task.gap):
                loss = self._add_detail(loss)
            master, root = self._relax()
            if not task.solved and not self._branch(master, root, loss):
                return

    @property
    def _precision(self) -> float:
        """Relative to the objective: small beside the gap that is asked for, or still open."""
        task = self._task
        still_open = min(task.gap / 50, _COARSEST_PRECISION) if self._polished else 0
        return max(task.wanted_gap / 10, still_open, _FINEST_PRECISION)

    @property
    def _cutoff(self) -> float:
        """A bound this high settles the matter."""
        gap = max(0.999 * self._task.wanted_gap, _FINEST_PRECISION)
        return self._task.best.objective * (1 - gap)

    def _prove(self, bound: float) -> None:
        """`bound` holds for the choices still open."""
        self._task.prove(min(bound, self._choices.floor))

    def _relax(self) -> tuple[Master, Relaxed]:
        choices, (by_period, groups) = self._choices, self._detail
        layout = Layout(self._task.problem, choices.may_open, self._listed, by_period)
        master = Master(self._task, self._pool, layout, choices, groups)
        covered = self._polished or [self._pool.optimum]
        # A further weighting costs only a row where each scenario has a flow of its own.
        if groups < len(self._task.scenarios):
            covered = [min(covered, key=lambda polished: polished.best.objective), covered[0]]
        for polished in covered[:_MOST_WEIGHTINGS]:
            master.cover(polished.weights)
        root = master.relax(self._precision, on_bound=self._prove)
        log("LP", self._detail, f"gap {self._task.gap:.3e}", "lanes", self._listed.sum(), "undecided", self._choices.undecided.sum(), "copies", len(master._flows))
        return master, root

    def _branch(self, master: Master, root: Relaxed, loss: float) -> bool:
        """Solve the master in integers and try its best depots. False once nothing is left."""
        task, choices = self._task, self._choices
        if probe(task, master, root, self._cutoff):
            master, root = self._relax()
        log("probed")
        if task.solved:
            return False
        gap = max((task.wanted_gap - loss) * 0.9, loss / 8, task.wanted_gap / 10)
        settings = MilpSettings(task.backend, gap, solutions=_SOLUTIONS_TRIED, lean=True)
        outcome = solve_milp(master.program, master.first_stage.open, settings, task.deadline)
        self._prove(outcome.bound)
        log("milp", f"gap {task.gap:.3e}", len(outcome.solutions))
        excluded, earlier, self._polished = len(choices.excluded), self._polished, []
        for values in outcome.solutions:
            opened = values > 0.5
            if not task.solved and not choices.is_excluded(opened):
                choices.exclude(opened, self._settle(master, opened))
                log("tried", f"gap {task.gap:.3e}")
        self._polished += earlier
        return len(choices.excluded) > excluded and outcome.bound < choices.floor

    def _settle(self, master: Master, opened: Flags) -> float:
        """A bound on opening exactly these depots, high enough to rule them out."""
        if not self._task.problem.allows(opened):
            return inf
        with master.within(opened, opened):
            solution = master.relax(self._precision, enough=self._task.best.objective)
        if solution.objective >= self._task.best.objective:
            return solution.objective
        return self._try(master, solution, solution.objective, to_exclude=True).bound

    def _try(self, master: Master, solution: Relaxed, bound: float, to_exclude: bool) -> Polished:
        task = self._task

        def needed(cost: float) -> float:
            closely = cost * (1 - max(task.wanted_gap / 4, _FINEST_PRECISION))
            roughly = cost * (1 - min(task.gap / 20, 1e-3))
            return min(closely, max(roughly, task.best.objective) if to_exclude else roughly)

        start = offer_solution(task, master, solution)
        known = Polished(start, bound, master.weightings[0])
        self._polished.append(polish(task, Planes(task.pricer, start.plan.open), known, needed))
        return self._polished[-1]

    def _update_rebate(self) -> None:
        """The pool's rebate follows what the best plan pays to ship to each site."""
        problem, opened = self._task.problem, self._task.best.plan.open
        if self._rebated_for is None or not np.array_equal(opened, self._rebated_for):
            lanes = problem.lanes.subset(opened[problem.lanes.depot])
            cost = np.full(len(problem.sites), inf)
            np.minimum.at(cost, lanes.site, lanes.unit_cost.min(axis=1))
            self._pool = Pool(self._task, np.where(cost < inf, cost, 0), self._precision)
            self._rebated_for = opened

    def _loss(self, detail: Detail) -> float:
        """The share by which a master of this detail underrates the best depots found."""
        task, best = self._task, self._polished[0]
        choices = Choices(task.problem)
        choices.must_open = choices.may_open = best.best.plan.open
        layout = Layout(task.problem, choices.may_open, np.zeros_like(self._listed), detail.by_period)
        master = Master(task, self._pool, layout, choices, detail.groups)
        master.cover(best.weights)
        return 1 - master.relax(self._precision).objective / best.best.objective

    def _add_detail(self, loss: float) -> float:
        """Move to the smallest master that has clearly less loss, and return that loss."""
        weighted = np.count_nonzero(self._polished[0].weights)
        for detail in finer_details(self._task, self._detail, weighted, self._listed.sum()):
            finer = self._loss(detail)
            log("  rung", detail, f"{finer:.3e}")
            if finer <= max(float(os.environ.get('F',0.7)) * loss, 0.7 * self._task.wanted_gap):
                self._detail = detail
                return finer
        return loss
