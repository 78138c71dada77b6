"""The report's tables of plans, sites and orders."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from schemas.instance import Instance
from schemas.periodic import by_period
from service.report.plans import Plan
from service.report.wording import amount, name_and_id, percent, shortened

# As many as fit across a printed page, beside the names.
_MOST_COLUMNS = 8

_PERCENTILES = {
    "p50": "Median",
    **{f"p{level}": f"{level}th percentile" for level in (75, 80, 85, 90, 95)},
}


@dataclass
class Cell:
    text: str
    note: str = ""
    """Shown small, under the text."""
    bar: float | None = None
    """A share to draw beside the text."""


Row = Sequence[str | Cell]


@dataclass
class Table:
    """The first cell of a row names it."""

    head: list[str]
    rows: list[Row]
    has_total: bool = False

    def parts(self) -> Iterator["Table"]:
        """Side by side they make the table. Paper cannot scroll, so each repeats the names."""
        for first in range(1, len(self.head), _MOST_COLUMNS):
            span = slice(first, first + _MOST_COLUMNS)
            rows: list[Row] = [[row[0], *row[span]] for row in self.rows]
            yield Table([self.head[0], *self.head[span]], rows, self.has_total)


def overview(plans: list[Plan]) -> Table:
    least = min(plan.spending for plan in plans)
    figures: dict[tuple[str, str], Callable[[Plan], str | Cell]] = {
        ("Depots open", ""): lambda plan: f"{plan.open_depots} of {len(plan.result.depots)}",
        ("The order", "opening and capacity, committed now"): lambda plan: amount(plan.order_cost),
        ("Spending", "with shipping and holding"): lambda plan: Cell(
            amount(plan.spending), f"+{amount(plan.spending - least)}" * (plan.spending > least)
        ),
        ("Total cost", "with the penalty for shortage"): lambda plan: _with_margin(
            plan, "total_cost"
        ),
        ("Unmet demand", "who waits two periods counts twice"): lambda plan: _with_margin(
            plan, "unmet_demand"
        ),
        ("Unmet demand in a bad case", "one scenario in twenty is worse"): lambda plan: amount(
            plan.scores.unmet_demand.p95
        ),
        ("Still waiting at the end", ""): lambda plan: _with_margin(plan, "unserved"),
        ("Demand met by the end", ""): lambda plan: percent(plan.fill_rate),
        ("Solve", ""): lambda plan: plan.proof,
    }
    rows: list[Row] = [[Cell(*name), *map(figure, plans)] for name, figure in figures.items()]
    return Table(["Plan", *_labels(plans)], rows)


def _with_margin(plan: Plan, figure: str) -> Cell:
    statistics = getattr(plan.scores, figure)
    margin = amount(statistics.ci95_high - statistics.mean)
    return Cell(amount(statistics.mean), "" if margin == "0" else f"± {margin}")


def costs(plans: list[Plan]) -> Table:
    rows: list[Row] = [
        [part.capitalize(), *(amount(getattr(plan.scores.cost, part)) for plan in plans)]
        for part, _ in plans[0].scores.cost
    ]
    rows.append(["Total cost", *(amount(plan.scores.total_cost.mean) for plan in plans)])
    return Table(["Average cost", *_labels(plans)], rows, has_total=True)


def unmet_percentiles(plans: list[Plan]) -> Table:
    names = {"mean": "Average", "std": "Standard deviation", **_PERCENTILES, "max": "Worst"}
    rows: list[Row] = [
        [name, *(amount(getattr(plan.scores.unmet_demand, field)) for plan in plans)]
        for field, name in names.items()
    ]
    return Table(["Unmet demand", *_labels(plans)], rows)


def fill_rates(instance: Instance, plans: list[Plan]) -> Table:
    """The sites that are served worst come first."""
    by_site = zip(instance.sites, *(plan.scores.sites for plan in plans), strict=True)
    rows: list[Row] = [
        [
            name_and_id(site),
            amount(scores[0].demand),
            *(Cell(percent(score.fill_rate), bar=score.fill_rate) for score in scores),
        ]
        for site, *scores in sorted(by_site, key=lambda row: sum(s.fill_rate for s in row[1:]))
    ]
    return Table(["Site", "Average demand", *_labels(plans)], rows)


def order(instance: Instance, plan: Plan) -> Table:
    """Empty where no depot is open."""
    lines = []
    for depot, chosen in zip(instance.depots, plan.result.depots, strict=True):
        if chosen.open:
            prices = by_period(depot, "capacity_cost", instance.periods) or []
            cost = sum(
                price * bought for price, bought in zip(prices, chosen.capacity, strict=False)
            )
            notes = (depot.resource_type, "already open" if depot.status == "open" else None)
            name = Cell(name_and_id(depot), ", ".join(filter(None, notes)))
            lines.append(
                (name, [*chosen.capacity, sum(chosen.capacity), depot.opening_cost + cost])
            )
    if lines:
        columns = zip(*(figures for _, figures in lines), strict=True)
        lines.append((Cell("Total"), [sum(column) for column in columns]))
    periods = [f"Period\N{NO-BREAK SPACE}{period + 1}" for period in range(instance.periods)]
    head = ["Depot", *periods, "All periods", "Cost, with opening"]
    return Table(head, [[name, *map(amount, figures)] for name, figures in lines], has_total=True)


def _labels(plans: list[Plan]) -> list[str]:
    return [shortened(plan.label, 40) for plan in plans]
