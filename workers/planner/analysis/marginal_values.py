"""What more supply or budget would save: raise one limit by a step, and solve again.

A solver's dual prices would be cheaper, but where a plan sits on a kink they may tell what one unit
*less* would cost. A small step saves less than the usual gap can resolve, so the depots are kept.
What is left is convex, and can be solved to a far smaller gap.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite
from typing import Literal, NamedTuple

import numpy as np

from schemas.analysis import MarginalValueOptions
from schemas.analysis_result import MarginalValue, MarginalValues
from workers.planner.analysis.groundwork import Groundwork
from workers.planner.analysis.inquiry import Inquiry
from workers.planner.analysis.planned import Planned, saving
from workers.planner.arrays import Flags
from workers.planner.problem import Problem

_GAP_BESIDE_STEP = 1e-5
_FINEST_GAP = 1e-9


class _Raise(NamedTuple):
    limit: Literal["supply_limit", "budget"]
    period: int | None
    step: float
    problem: Problem


def marginal_values(
    work: Groundwork, inquiry: Inquiry, options: MarginalValueOptions
) -> MarginalValues | None:
    base = work.named_by(options)
    study, problem, gap = base.study, base.study.stated_problem, None
    if options.keep_depots:
        problem = _keeping(problem, base.plan.open)
        gap = max(_GAP_BESIDE_STEP * options.step, _FINEST_GAP)
        base = inquiry.solve(study.of(problem), base.approach, base.label, [base], gap=gap)
    raises, values = list(_raises(problem, base, options.step)), []
    for limit, period, step, raised in inquiry.steps(raises):
        eased = inquiry.solve(study.of(raised), base.approach, base.label, [base], gap=gap)
        per_unit = saving(base.optimum, eased.optimum, per=step)
        values.append(
            MarginalValue(limit=limit, period=period, step=step, saving_per_unit=per_unit)
        )
    found = sum(value.saving_per_unit.value is not None for value in values)
    if found < len(raises):
        inquiry.fell_short(
            f"Of {len(raises)} limits, {found} have a value and {len(values) - found} only a range."
        )
    if not values:
        return None
    return MarginalValues(plan=base.label, depots_kept=options.keep_depots, limits=values)


def _keeping(problem: Problem, opened: Flags) -> Problem:
    # A plan shuts a depot that it does not use, even one that would cost nothing to have open.
    depots = problem.depots
    usable = opened | (depots.may_open & (depots.opening_cost == 0))
    return replace(
        problem,
        depots=replace(depots, must_open=opened, may_open=usable),
        lanes=problem.lanes.subset(usable[problem.lanes.depot]),
    )


def _raises(problem: Problem, base: Planned, share: float) -> Iterator[_Raise]:
    """A limit of 0 has no share, so the demand or the objective stands in for it."""
    demand = base.study.sample.mean().demand.sum() / problem.periods
    for t in np.flatnonzero(np.isfinite(problem.supply_limit)).tolist():
        limits = problem.supply_limit.copy()
        step = share * (limits[t] or demand or 1)
        limits[t] += step
        yield _Raise("supply_limit", t + 1, step, replace(problem, supply_limit=limits))
    if isfinite(problem.budget):
        step = share * (problem.budget or base.objective or 1)
        yield _Raise("budget", None, step, replace(problem, budget=problem.budget + step))
