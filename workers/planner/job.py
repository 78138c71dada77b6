"""From a request to its result: sample, find each plan, score it."""

import threading
from collections.abc import Callable, Iterator
from functools import cache
from importlib.metadata import version

import numpy as np
from threadpoolctl import ThreadpoolController

from schemas.advice import request_warnings
from schemas.approaches import Approach, MomentAmbiguity, RobustApproach, StochasticApproach
from schemas.progress import Progress
from schemas.request import SolveRequest
from schemas.result import Notice, PlanResult, SolveResult
from workers.planner import sampling
from workers.planner.deadline import Deadline
from workers.planner.problem import Plan, Scenarios
from workers.planner.scoring import play_out
from workers.planner.solving import Solution, Watch, find_plan
from workers.planner.study import Study


def solve(
    request: SolveRequest,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    threads: int = 1,
) -> SolveResult:
    """One scored plan for each approach. Setting `stop` ends with the best plans so far.

    `on_progress` may be called often, and from another thread.
    """
    watch = Watch(on_progress or (lambda progress: None), stop or threading.Event())
    # The matrix products here are small. Threads in BLAS would only spin on other jobs' cores.
    with _native_thread_pools().limit(limits=1):
        watch.on_progress(Progress(stage="sampling"))
        study = Study(request, sampling.in_sample(request), threads)
        unseen = sampling.out_of_sample(request)
        unseen = unseen and study.units.scale_scenarios(unseen)
        results, warnings = [], request_warnings(request)
        plans: list[Plan] = []
        for approach, label in zip(request.approaches, request.labels(), strict=True):
            solution = find_plan(study, approach, label, watch, plans)
            results.append(_score(study, approach, label, solution, unseen, watch))
            warnings += [*solution.warnings, *_idle_moment_limits(approach, label, solution)]
            if solution.method is not None:
                plans.append(solution.best.plan)
    return SolveResult(plans=results, warnings=warnings, versions=_versions())


def _score(
    study: Study,
    approach: Approach,
    label: str,
    solution: Solution,
    unseen: Scenarios | None,
    watch: Watch,
) -> PlanResult:
    plan, reporter, money = solution.best.plan, study.reporter, study.units.money
    objective = solution.best.objective * money
    bound = None if solution.bound is None else solution.bound * money
    watch.on_progress(
        Progress(plan=label, stage="scoring", objective=objective, bound=bound, gap=solution.gap)
    )
    recourse = study.pricer.recourse(plan.open)
    seen = play_out(recourse, plan, study.scenarios, Deadline())
    reweighs = isinstance(approach, RobustApproach) or (
        isinstance(approach, StochasticApproach) and approach.risk is not None
    )
    return PlanResult(
        approach=approach.kind,
        label=label,
        status="evaluated" if bound is None else "optimal" if solution.optimal else "feasible",
        objective=objective,
        bound=bound,
        gap=solution.gap,
        method=solution.method,
        backend=solution.backend,
        solve_seconds=solution.seconds,
        depots=reporter.depots(plan),
        shipments=reporter.shipments(recourse.network, seen),
        worst_case_probabilities=solution.best.weights.tolist() if reweighs else None,
        in_sample=reporter.scores(plan, study.scenarios, seen),
        out_of_sample=unseen
        and reporter.scores(plan, unseen, play_out(recourse, plan, unseen, Deadline())),
    )


def _idle_moment_limits(approach: Approach, label: str, solution: Solution) -> Iterator[Notice]:
    weights = solution.best.weights
    match approach:
        case RobustApproach(ambiguity=MomentAmbiguity() as moments) if (
            (moments.order or moments.bounds) and len(weights) > 1 and np.isclose(weights.max(), 1)
        ):
            yield Notice(
                code="moment_bounds_not_binding",
                message=f"The moment bounds of {label!r} do not bind: they allow all the weight on "
                "its costliest scenario, so it plans for that one. Tighten them for a less "
                "cautious plan.",
            )


@cache
def _native_thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("surgeplan", "ortools", "highspy", "numba")}
