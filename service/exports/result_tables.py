"""A result as tables. To add one, write a function of rows and list it in `_TABLES`."""

from collections.abc import Iterable, Iterator

from schemas.network import Place
from schemas.periodic import by_period
from schemas.request import SolveRequest
from schemas.result import CostBreakdown, PlanResult, Scores, SolveResult
from service.exports.analysis_tables import ANALYSIS_TABLES
from service.exports.table import GAP, PLAN, SCORED_ON, SHARE, STATUS, Rows, Table, amounts
from service.exports.xlsx import TEXT, Column, Sheet, Value


def _headline_scores(plan: PlanResult) -> tuple[str, Scores]:
    """The scores to decide on, and their name: out of sample, where there are any."""
    if plan.out_of_sample is None:
        return "in_sample", plan.in_sample
    return "out_of_sample", plan.out_of_sample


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
    PLAN,
    Column("approach"),
    STATUS,
    *amounts({"objective": "The approach's own measure.", "bound": "No plan's is lower."}),
    GAP,
    Column("open_depots"),
    SCORED_ON,
    Column("scenarios"),
    *amounts(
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
    *(PLAN, *_place("depot"), Column("open")),
    *amounts({"capacity": "Bought in all periods.", "opening_cost": "", "capacity_cost": ""}),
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


_CAPACITY = [PLAN, Column("depot", "", TEXT), Column("period"), *amounts({"capacity": "To buy."})]


def _capacity(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        for depot in plan.depots:
            for period, capacity in enumerate(depot.capacity, start=1):
                yield [plan.label, depot.id, period, capacity]


_SHIPMENTS = [
    *(PLAN, Column("depot", "", TEXT), Column("site", "", TEXT), Column("period", "Of sending.")),
    *amounts({"quantity": "The mean over the scenarios that the plan was made for."}),
]


def _shipments(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        for shipment in plan.shipments:
            yield [plan.label, shipment.depot, shipment.site, shipment.period, shipment.quantity]


_SITES = [
    *(PLAN, *_place("site"), SCORED_ON),
    *amounts({"demand": "The mean over the horizon.", "unmet_demand": "Summed over periods."}),
    Column("fill_rate", "The share of demand that is met by the end.", SHARE),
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


_WORST_CASE = [
    *(PLAN, Column("scenario", "In sample, counted from 1.")),
    Column("probability", "Its weight in the objective. Those without any are left out.", SHARE),
]


def _worst_case(request: SolveRequest, result: SolveResult) -> Rows:
    for plan in result.plans:
        for scenario, probability in enumerate(plan.worst_case_probabilities or [], start=1):
            if probability:
                yield [plan.label, scenario, probability]


def _warnings(request: SolveRequest, result: SolveResult) -> Rows:
    return ([warning.code, warning.message] for warning in result.warnings)


_TABLES = {
    "comparison": Table(_COMPARISON, _comparison),
    "depots": Table(_DEPOTS, _depots),
    "capacity": Table(_CAPACITY, _capacity),
    "shipments": Table(_SHIPMENTS, _shipments),
    "sites": Table(_SITES, _sites),
    "warnings": Table([Column("code"), Column("message")], _warnings),
    "worst_case": Table(_WORST_CASE, _worst_case, optional=True),
    **ANALYSIS_TABLES,
}
TABLE_NAMES = tuple(_TABLES)


def result_table(request: SolveRequest, result: SolveResult, name: str) -> Sheet:
    """`KeyError` for a name that is not in `TABLE_NAMES`."""
    table = _TABLES[name]
    return Sheet(name, table.columns, list(table.rows(request, result)))


def result_sheets(request: SolveRequest, result: SolveResult) -> Iterator[Sheet]:
    sheets = (result_table(request, result, name) for name in TABLE_NAMES)
    return (sheet for sheet in sheets if sheet.rows or not _TABLES[sheet.name].optional)
