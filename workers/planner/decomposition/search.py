"""Alternates between the master, which bounds, and the flow network, which prices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workers.planner.arrays import Flags, Floats
from workers.planner.deadline import Deadline
from workers.planner.decomposition.choices import Choices
from workers.planner.decomposition.layout import Layout
from workers.planner.decomposition.master import Master
from workers.planner.decomposition.polish import Polished, polish
from workers.planner.decomposition.pooling import Pool
from workers.planner.decomposition.probing import probe
from workers.planner.decomposition.rounding import dive, spread
from workers.planner.programs.milp import MilpSettings, solve_milp
from workers.planner.programs.program import Relaxed
from workers.planner.task import Task
import os,time
_T=[0]
def log(*a):
    if os.environ.get("V"):
        t=time.process_time();print(f"   [{t-_T[0]:.3f}]",*a,flush=True);_T[0]=t

_FINEST_PRECISION = 1e-10
_MOST_ARCS = 300_000


class Detail(NamedTuple):
    """How much of the second stage the master holds. At the most, it is the extensive form."""

    by_period: bool
    groups: int


def decompose(task: Task) -> None:
    Search(task).run()


class Search:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._choices = Choices(task.problem)
        self._listed = np.zeros(len(task.problem.lanes), dtype=bool)
        self._detail = Detail(by_period=task.problem.periods == 1, groups=1)
        self._polished: dict[bytes, Polished] = {}
        self._branched = False
        self._pool = Pool(task, np.zeros(len(task.problem.sites)), max(task.wanted_gap / 4, 1e-7))
        task.prove(self._pool.optimum.bound)
        log("pool")

    def run(self) -> None:
        task = self._task
        while not task.solved:
            master = self._master(self._detail, self._choices.may_open)
            root = master.relax(self._precision if self._polished else max(task.wanted_gap / 8, 1e-6))
            self._prove(root.objective)
            log("LP", self._detail, f"gap {task.gap:.3e}", "lanes", self._listed.sum(), "undecided", self._choices.undecided.sum(), "copies", len(master._flows))
            if task.solved or root.objective >= self._cutoff:
                return
            if not self._branched:
                opened = dive(task, master, root, self._precision)
                log("dive")
                self._try(master, opened, self._precision)
                log("tried", f"gap {task.gap:.3e}")
            if task.solved:
                return
            self._pool = Pool(task, self._cheapest_lanes(), self._precision)
            loss = self._loss(self._detail)
            log(f"loss {loss:.3e}")
            if self._branched or loss < max(task.gap / 3, task.wanted_gap / 2) or not any(self._finer()):
                self._branched = True
                if self._branch(loss):
                    return
            if not task.solved and loss > max(task.gap / 3, task.wanted_gap / 2):
                self._climb(loss)

    @property
    def _precision(self) -> float:
        return max(self._task.wanted_gap / 8, min(self._task.gap / 50, 1e-4), _FINEST_PRECISION)

    @property
    def _cutoff(self) -> float:
        """A bound this high settles the matter."""
        return self._task.best.objective * (1 - max(0.999 * self._task.wanted_gap, _FINEST_PRECISION))

    def _prove(self, bound: float) -> None:
        self._task.prove(min(bound, self._choices.floor))

    def _master(self, detail: Detail, may_open: Flags, choices=None) -> Master:
        layout = Layout(self._task.problem, may_open, self._listed, detail.by_period)
        master = Master(self._task, self._pool, layout, choices or self._choices, detail.groups)
        ranked = sorted(self._polished.values(), key=lambda p: p.best.objective) or [self._pool.optimum]
        for polished in ranked[:1 if choices else int(os.environ.get("W", 3))]:
            master.cover(polished.weights)
        return master

    def _try(self, master: Master, opened: Flags, precision: float) -> Polished:
        task, key = self._task, opened.tobytes()
        if key in self._polished:
            start = self._polished[key].best
        else:
            with master.within(opened, opened):
                values = master.relax(precision).values
            capacity = values[master.first_stage.capacity]
            most = task.pricer.useful_capacity * opened[:, None]
            shared = spread(master.shipped(values), master.totals(values), most, self._pool.sort)
            start = task.offer(task.problem.fitted_plan(opened, shared))
            if not task.solved:
                other = task.offer(task.problem.fitted_plan(opened, capacity))
                start = min(start, other, key=lambda priced: priced.objective)
        self._polished[key] = polish(task, start, precision, enough=task.best.objective)
        return self._polished[key]

    def _branch(self, loss: float) -> bool:
        task, choices = self._task, self._choices
        master = self._master(self._detail, choices.may_open)
        root = master.relax(self._precision)
        self._prove(root.objective)
        if task.solved: return True
        probe(task, master, root, self._cutoff)
        master = self._master(self._detail, choices.may_open)
        self._prove(master.relax(self._precision).objective)
        log("probed", choices.undecided.sum(), f"gap {task.gap:.3e}")
        if task.solved: return True
        gap = max((task.wanted_gap - loss) * 0.9, loss / 10, task.wanted_gap / 10)
        settings = MilpSettings(task.backend, gap, solutions=3, lean=True)
        outcome = solve_milp(master.program, master.first_stage.open, settings, task.deadline)
        self._prove(outcome.bound)
        log("milp", f"gap {task.gap:.3e}", len(outcome.solutions))
        news = False
        for rank, values in enumerate(outcome.solutions):
            opened = values > 0.5
            if task.solved or choices.is_excluded(opened):
                continue
            news = True
            bound = self._try(master, opened, max(task.wanted_gap / 4, _FINEST_PRECISION)).bound if task.problem.allows(opened) else np.inf
            choices.exclude(opened, bound)
            log("tried", f"gap {task.gap:.3e}")
        return not news or outcome.bound >= min(self._cutoff, choices.floor)

    def _cheapest_lanes(self) -> Floats:
        problem = self._task.problem
        lanes = problem.lanes.subset(self._task.best.plan.open[problem.lanes.depot])
        cost = np.full(len(problem.sites), np.inf)
        np.minimum.at(cost, lanes.site, lanes.unit_cost.min(axis=1))
        return np.where(cost < np.inf, cost, 0)

    def _loss(self, detail: Detail) -> float:
        """By what share a master of this detail underrates the best depots found."""
        best = min(self._polished.values(), key=lambda p: p.best.objective).best
        choices = Choices(self._task.problem)
        choices.must_open = choices.may_open = best.plan.open
        value = self._master(detail, best.plan.open, choices).relax(self._precision).objective
        return 1 - value / best.objective

    def _finer(self) -> Iterator[Detail]:
        periods, count = self._task.problem.periods, len(self._task.scenarios)
        best = min(self._polished.values(), key=lambda p: p.best.objective)
        support = int((best.weights > 1e-12).sum())
        sizes = [2**n for n in range(count.bit_length() + 1)]
        sizes = [g for g in sizes if g < support] + [count if support <= count else support]
        def size(d): return min(d.groups, support) * (periods if d.by_period else 1)
        details = {Detail(b, g) for b in (self._detail.by_period, True) for g in sizes}
        for detail in sorted(details, key=lambda d: (size(d), d)):
            if (size(detail), detail) > (size(self._detail), self._detail) and size(detail) * self._listed.sum() <= _MOST_ARCS:
                yield detail

    def _climb(self, loss: float) -> None:
        for detail in list(self._finer()):
            self._detail = detail
            l = self._loss(detail); log("  rung", detail, f"{l:.3e}")
            if l <= max(loss / 2, self._task.wanted_gap * 0.6):
                return
