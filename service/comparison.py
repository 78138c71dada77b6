"""The plans of a result side by side, for a terminal."""

from collections.abc import Iterator

from rich import box
from rich.table import Column, Table

from schemas.result import PlanResult, Scores, SolveResult
from service.terminal import console, printable

_PLANS_A_TABLE = 4


def print_comparison(result: SolveResult) -> None:
    out = console()
    for first in range(0, len(result.plans), _PLANS_A_TABLE):
        out.print(_table(result.plans[first : first + _PLANS_A_TABLE]))
    for warning in result.warnings:
        out.print(f"warning: {printable(warning.message)}")


def _table(plans: list[PlanResult]) -> Table:
    # Folding, because a number that is cut short reads as another number.
    columns = (Column(printable(plan.label), justify="right", overflow="fold") for plan in plans)
    table = Table(Column(overflow="fold"), *columns, box=box.SIMPLE_HEAD)
    _add_rows(table, [dict(_plan_figures(plan)) for plan in plans])
    unseen = [plan.out_of_sample for plan in plans if plan.out_of_sample]
    scores = unseen or [plan.in_sample for plan in plans]
    table.add_row()
    table.add_row(f"{'Out of' if unseen else 'In'} sample", style="bold")
    _add_rows(table, [dict(_score_figures(score)) for score in scores])
    return table


def _add_rows(table: Table, columns: list[dict[str, str]]) -> None:
    for heading in columns[0]:
        table.add_row(heading, *(column[heading] for column in columns))


def _plan_figures(plan: PlanResult) -> Iterator[tuple[str, str]]:
    yield "Status", plan.status
    yield "Objective", _amount(plan.objective)
    yield "Gap", "" if plan.gap is None else f"{plan.gap:.4%}"
    yield "Seconds", f"{plan.solve_seconds:.2f}"
    yield "Open depots", f"{sum(depot.open for depot in plan.depots)} of {len(plan.depots)}"
    yield "Capacity bought", _amount(sum(sum(depot.capacity) for depot in plan.depots))


def _score_figures(scores: Scores) -> Iterator[tuple[str, str]]:
    yield "Scenarios", f"{scores.scenarios:,}"
    yield "Mean cost", _amount(scores.total_cost.mean)
    for name, cost in scores.cost:
        yield f"  {name}", _amount(cost)
    yield "Cost, 95th percentile", _amount(scores.total_cost.p95)
    yield "Mean unmet demand", _amount(scores.unmet_demand.mean)
    yield "Unmet, 95th percentile", _amount(scores.unmet_demand.p95)
    yield "Lowest fill rate", f"{min(site.fill_rate for site in scores.sites):.1%}"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.2f}"
