"""A result as tables. To add one, write a function of rows and list it in `_TABLES`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from schemas.network import Place
from schemas.periodic import by_period
from schemas.request import SolveRequest
from schemas.result import CostBreakdown, PlanResult, Scores, SolveResult
from service.exports.xlsx import TEXT, Column, Sheet, Value

Rows = Iterator[list[Value]]

_AMOUNT, _SHARE = "#,##0.00", "0.00%"
_PLAN = Column("plan", "The label of the approach.", TEXT)
_SCORED_ON = Column(
    "scored_on",
    "out_of_sample: on demand that the plan has not seen. in_sample: there was no such demand.",
)


class _Table(NamedTuple):
    columns: list[Column]
    rows: Callable[[SolveRequest, SolveResult], Rows]


def _headline_scores(plan: PlanResult) -> tuple[str, Scores]:
    """The scores to decide on, and their name: out of sample, where there are any."""
    if plan.out_of_sample is None:
        return "in_sample", plan.in_sample
    return "out_of_sample", plan.out_of_sample


def _amounts(explanations: Mapping[str, str]) -> list[Column]:
    return [Column(title, explanation, _AMOUNT) for title, explanation in explanations.items()]


def _place(noun: str) -> list[Column]:
    return [
        Column(noun, "", TEXT),
        Column("name", "", TEXT),
        Column("latitude"),
        Column("longitude"),
    ]


def _where(place: Place) -> Iterable[Value]:
    return place.id, place.name, place.latitude, place.longitude


_COMPARISON = [
    _PLAN,
    Column("approach"),
    Column("status", "optimal: proven within the gap asked for. feasible: not so proven."),
    *_amounts({"objective": "The approach's own measure.", "bound": "No plan's is lower."}),
    Column("gap", "How far the objective may be above the best.", "0.0000%"),
    Column("open_depots"),
    _SCORED_ON,
    Column("scenarios"),
    *_amounts(
        {
            "total_cost": "The mean of the five costs together.",
            "total_cost_ci95_low": "The lower end of a 95% confidence interval for that mean.",
            "total_cost_ci95_high": "Its upper end.",
            "total_cost_p95": "Exceeded in one scenario of twenty.",
            **{f"{part}_cost": "" for part in CostBreakdown.model_fields},
            "unmet_demand": "Mean backlog summed over periods: who waits two counts twice.",
            "unmet_demand_p95": "Exceeded in one scenario of twenty.",
            "unserved": "Mean backlog left at the end.",
            "equity_penalty": "In the objective, but not money.",
            "solve_seconds": "",
        }
    ),
]


def _comparison(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        sample, scores = _headline_scores(plan)
        total, unmet = scores.total_cost, scores.unmet_demand
        yield [
            *(plan.label, plan.approach, plan.status, plan.objective, plan.bound, plan.gap),
            *(sum(depot.open for depot in plan.depots), sample, scores.scenarios),
            *(total.mean, total.ci95_low, total.ci95_high, total.p95),
            *scores.cost.model_dump().values(),
            *(unmet.mean, unmet.p95, scores.unserved.mean, scores.equity_penalty),
            plan.solve_seconds,
        ]


_DEPOTS = [
    *(_PLAN, *_place("depot"), Column("open")),
    *_amounts({"capacity": "Bought in all periods.", "opening_cost": "", "capacity_cost": ""}),
]


def _depots(request: SolveRequest, result: SolveResult) -> Rows:
    instance = request.instance
    for plan in result.plans:
        for depot, chosen in zip(instance.depots, plan.depots, strict=True):
            prices = by_period(depot, "capacity_cost", instance.periods) or []
            cost = sum(
                price * bought for price, bought in zip(prices, chosen.capacity, strict=False)
            )
            yield [
                *(plan.label, *_where(depot), chosen.open),
                *(sum(chosen.capacity), depot.opening_cost if chosen.open else 0, cost),
            ]


_CAPACITY = [_PLAN, Column("depot", "", TEXT), Column("period"), *_amounts({"capacity": "To buy."})]


def _capacity(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        for depot in plan.depots:
            for period, capacity in enumerate(depot.capacity, start=1):
                yield [plan.label, depot.id, period, capacity]


_SHIPMENTS = [
    *(_PLAN, Column("depot", "", TEXT), Column("site", "", TEXT), Column("period", "Of sending.")),
    *_amounts({"quantity": "The mean over the scenarios that the plan was made for."}),
]


def _shipments(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        for shipment in plan.shipments:
            yield [plan.label, shipment.depot, shipment.site, shipment.period, shipment.quantity]


_SITES = [
    *(_PLAN, *_place("site"), _SCORED_ON),
    *_amounts({"demand": "The mean over the horizon.", "unmet_demand": "Summed over periods."}),
    Column("fill_rate", "The share of demand that is met by the end.", _SHARE),
]


def _sites(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        sample, scores = _headline_scores(plan)
        for site, score in zip(request.instance.sites, scores.sites, strict=True):
            yield [
                plan.label,
                *_where(site),
                sample,
                score.demand,
                score.unmet_demand,
                score.fill_rate,
            ]


def _warnings(request: SolveRequest, result: SolveResult) -> Rows:
    return ([warning.code, warning.message] for warning in result.warnings)


_TABLES = {
    "comparison": _Table(_COMPARISON, _comparison),
    "depots": _Table(_DEPOTS, _depots),
    "capacity": _Table(_CAPACITY, _capacity),
    "shipments": _Table(_SHIPMENTS, _shipments),
    "sites": _Table(_SITES, _sites),
    "warnings": _Table([Column("code"), Column("message")], _warnings),
}
TABLE_NAMES = tuple(_TABLES)


def result_table(request: SolveRequest, result: SolveResult, name: str) -> Sheet:
    """`KeyError` for a name that is not in `TABLE_NAMES`."""
    columns, rows = _TABLES[name]
    return Sheet(name, columns, list(rows(request, result)))
