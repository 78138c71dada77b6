"""Finds the plan of one approach, by the method and back end asked for or else by the others."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from schemas.approaches import Approach, GivenApproach
from schemas.progress import Progress
from schemas.request import Backend, Method
from schemas.result import Notice
from workers.planner.deadline import Deadline
from workers.planner.decomposition.search import decompose
from workers.planner.errors import OutOfTimeError, SolverError
from workers.planner.extensive import solve_extensive
from workers.planner.measures.measure import LinearMeasure
from workers.planner.problem import Plan
from workers.planner.study import Study
from workers.planner.task import Priced, Task

# Even a job that is stopped prices the plans it already has for the approaches still to come.
_SECONDS_TO_PRICE_STARTS = 2.0

# With no more shipment variables than this, the extensive form is solved before a decomposition
# would have paid for its set-up.
_SMALL_MODEL = 1000


@dataclass(frozen=True)
class Watch:
    """The caller's two handles on a running job."""

    on_progress: Callable[[Progress], None]
    stop: threading.Event


@dataclass(frozen=True)
class Solution:
    """In the planner's units. A given plan has no bound, gap, method or back end."""

    best: Priced
    seconds: float
    warnings: list[Notice]
    optimal: bool = False
    bound: float | None = None
    gap: float | None = None
    method: Method | None = None
    backend: Backend | None = None


def find_plan(
    study: Study, approach: Approach, label: str, watch: Watch, starts: Sequence[Plan] = ()
) -> Solution:
    """`starts` are plans for the same network that may be good for this approach too."""
    started, options, money = time.perf_counter(), study.request.solver, study.units.money
    deadline = Deadline(options.time_limit_seconds, watch.stop)
    pricer, measure = study.goal(approach)
    task = Task(pricer, measure, options.relative_gap, options.backend, deadline)
    if isinstance(approach, GivenApproach):
        priced = task.offer(study.given_plan(approach), Deadline())
        return Solution(priced, time.perf_counter() - started, [])

    def report(task: Task) -> None:
        objective, bound = task.best.objective * money, task.bound * money
        watch.on_progress(
            Progress(plan=label, stage="solving", objective=objective, bound=bound, gap=task.gap)
        )

    task.on_change = report
    report(task)
    warnings: list[Notice] = []
    if options.method == "extensive" and not isinstance(measure, LinearMeasure):
        message = f"{label!r} has no linear extensive form, so it was solved by cuts instead."
        warnings.append(Notice(code="no_extensive_form", message=message))
    for method, backend in _attempts(task, options.method):
        task.backend = backend
        try:
            _attempt(task, method)
            break
        except SolverError as error:
            message = f"For {label!r}, the {method} method on {backend} failed: {error}."
            warnings.append(Notice(code="solver_failed", message=message))
    if not task.solved:
        overtime = Deadline(_SECONDS_TO_PRICE_STARTS)
        with suppress(OutOfTimeError, SolverError):
            for plan in reversed(starts):
                task.offer(plan, overtime)
    if not task.solved:
        warnings.append(_unfinished(task, label, watch))
    seconds = time.perf_counter() - started
    return Solution(
        task.best, seconds, warnings, task.solved, task.bound, task.gap, method, backend
    )


def _attempts(task: Task, asked: str) -> Iterator[tuple[Method, Backend]]:
    shipments = len(task.scenarios) * len(task.problem.lanes) * task.problem.periods
    methods: list[Method] = ["decomposition"]
    if isinstance(task.measure, LinearMeasure):
        if asked == "extensive" or (asked == "auto" and shipments <= _SMALL_MODEL):
            methods.insert(0, "extensive")
    first = task.backend
    for method in methods:
        yield method, first
        yield method, "highs" if first == "scip" else "scip"


def _attempt(task: Task, method: Method) -> None:
    with suppress(OutOfTimeError):
        if method == "extensive" and isinstance(task.measure, LinearMeasure):
            solve_extensive(task, task.measure)
        else:
            decompose(task)


def _unfinished(task: Task, label: str, watch: Watch) -> Notice:
    if watch.stop.is_set():
        code, cause = "stopped", "the job was stopped"
    elif task.deadline.passed:
        code, cause = "time_limit", "its time limit passed"
    else:
        code, cause = "gap_not_reached", "the solvers' precision ran out"
    return Notice(
        code=code,
        message=f"{label!r} is not proven optimal, because {cause}. "
        f"A better plan could save at most {task.gap * 100:.3g}% of its objective.",
    )
