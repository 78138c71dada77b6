"""Solves mixed-integer programs, through OR-Tools MathOpt."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from math import inf

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from schemas.request import Backend
from workers.planner.arrays import Floats, Ints
from workers.planner.deadline import Deadline
from workers.planner.errors import OutOfTimeError, SolverError
from workers.planner.programs.program import Program

_THREAD_NAME = "milp"
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_TO_WIND_UP = 1.0

_Reason = mathopt.TerminationReason
_ORDERLY_ENDS = (_Reason.OPTIMAL, _Reason.FEASIBLE, _Reason.NO_SOLUTION_FOUND)


@dataclass(frozen=True)
class MilpOutcome:
    bound: float
    """Infinite where the program has no solution."""
    solutions: list[Floats]
    """The values of the columns asked for, best solution first."""


@dataclass(frozen=True)
class MilpSettings:
    backend: Backend
    gap: float
    tolerance: float | None = None
    """For feasibility and integrality, in place of the solver's own."""
    solutions: int = 1
    """How many of its best solutions the solver should keep, if it can."""


def solve_milp(
    program: Program,
    wanted: Ints,
    settings: MilpSettings,
    deadline: Deadline,
    on_solution: Callable[[MilpOutcome], None] | None = None,
) -> MilpOutcome:
    """`on_solution` hears of each better solution on the way, from SCIP only."""
    model = mathopt.Model.from_model_proto(to_proto(program))
    variables = [model.get_variable(column) for column in wanted.tolist()]
    only_wanted = mathopt.VariableFilter(filtered_items=variables)

    def report(data: mathopt.CallbackData) -> mathopt.CallbackResult:
        if on_solution is not None and data.solution is not None:
            values = np.array([data.solution[variable] for variable in variables])
            on_solution(MilpOutcome(-inf, [values]))
        return mathopt.CallbackResult()

    deadline.check()
    scip = settings.backend == "scip"
    interrupter = SolveInterrupter()
    events = mathopt.CallbackRegistration({mathopt.Event.MIP_SOLUTION}, only_wanted)
    listening = scip and on_solution is not None
    solve = partial(
        mathopt.solve,
        model,
        mathopt.SolverType.GSCIP if scip else mathopt.SolverType.HIGHS,
        params=_parameters(settings, deadline),
        model_params=mathopt.ModelSolveParameters(variable_values_filter=only_wanted),
        callback_reg=events if listening else None,
        cb=report if listening else None,
        interrupter=interrupter,
    )
    result = _run_until(deadline, solve, interrupter)
    if result.termination.reason == _Reason.INFEASIBLE:
        return MilpOutcome(inf, [])
    if result.termination.reason not in _ORDERLY_ENDS:
        raise SolverError(f"{settings.backend} ended as {result.termination.reason.name.lower()}")
    found = (solution.primal_solution for solution in result.solutions)
    return MilpOutcome(
        result.termination.objective_bounds.dual_bound,
        [np.array([one.variable_values[v] for v in variables]) for one in found if one],
    )


def solver_left_running() -> bool:
    """Whether a solve that would not stop still burns a core. Only ending the process ends it."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


def to_proto(program: Program) -> model_pb2.ModelProto:
    """Filling the protocol buffer from arrays is many times faster than MathOpt's object API."""
    highs, proto = program.highs, model_pb2.ModelProto()
    columns = np.arange(highs.getNumCol(), dtype=np.int32)
    _, _, cost, lower, upper, _ = highs.getCols(len(columns), columns)
    proto.variables.ids.extend(columns.tolist())
    proto.variables.lower_bounds.extend(lower.tolist())
    proto.variables.upper_bounds.extend(upper.tolist())
    proto.variables.integers.extend(np.isin(columns, program.integers).tolist())
    proto.objective.linear_coefficients.ids.extend(np.flatnonzero(cost).tolist())
    proto.objective.linear_coefficients.values.extend(cost[cost != 0].tolist())

    rows = np.arange(highs.getNumRow(), dtype=np.int32)
    _, _, lower, upper, _ = highs.getRows(len(rows), rows)
    proto.linear_constraints.ids.extend(rows.tolist())
    proto.linear_constraints.lower_bounds.extend(lower.tolist())
    proto.linear_constraints.upper_bounds.extend(upper.tolist())

    _, starts, column, value = highs.getRowsEntries(len(rows), rows)
    row = np.repeat(rows, np.diff(starts, append=highs.getNumNz()))
    order = np.lexsort((column[: len(row)], row))
    proto.linear_constraint_matrix.row_ids.extend(row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(column[order].tolist())
    proto.linear_constraint_matrix.coefficients.extend(value[order].tolist())
    return proto


def _parameters(settings: MilpSettings, deadline: Deadline) -> mathopt.SolveParameters:
    parameters = mathopt.SolveParameters(
        relative_gap_tolerance=settings.gap, absolute_gap_tolerance=0
    )
    if deadline.remaining < inf:
        parameters.time_limit = timedelta(seconds=deadline.remaining)
    if settings.backend == "scip":
        parameters.solution_pool_size = settings.solutions
        # SCIP would otherwise take Ctrl-C from the command line, and print that it did.
        parameters.gscip.bool_params["misc/catchctrlc"] = False
        if settings.tolerance is not None:
            parameters.gscip.real_params["numerics/feastol"] = settings.tolerance
    elif settings.tolerance is not None:
        parameters.highs.double_options["mip_feasibility_tolerance"] = settings.tolerance
    return parameters


def _run_until(
    deadline: Deadline, solve: Callable[[], mathopt.SolveResult], interrupter: SolveInterrupter
) -> mathopt.SolveResult:
    """Solve in a thread, and leave it behind if it outstays the deadline.

    HiGHS ignores interrupts, and both solvers can overrun a time limit on a large model.
    """
    outcome: Future[mathopt.SolveResult] = Future()

    def run() -> None:
        try:
            outcome.set_result(solve())
        except Exception as error:
            # MathOpt reports a rejected solve as an AttributeError raised over the real error.
            outcome.set_exception(SolverError(str(error.__context__ or error)))

    thread = threading.Thread(target=run, name=_THREAD_NAME, daemon=True)
    thread.start()
    while not outcome.done() and not deadline.passed:
        wait([outcome], _SECONDS_BETWEEN_LOOKS)
    interrupter.interrupt()
    if not wait([outcome], _SECONDS_TO_WIND_UP).done:
        raise OutOfTimeError
    thread.join()
    return outcome.result()
