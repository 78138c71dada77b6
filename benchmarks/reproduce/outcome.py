"""What a study gives: a table, and plots."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from benchmarks.reproduce.runs import cost, unmet
from schemas.result import PlanResult

BESIDE_PAPER = ("Unmet", "Paper", "Cost", "Paper")


@dataclass(frozen=True)
class Outcome:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    plots: dict[str, Figure] = field(default_factory=dict)

    def markdown(self) -> str:
        lines = [self.headers, ["---"] * len(self.headers), *self.rows]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def short(value: float, digits: int = 3) -> str:
    """As the paper writes its figures: 372K, 4.17B."""
    rounded = float(f"{value:.{digits}g}")
    for size, letter in ((1e9, "B"), (1e6, "M"), (1e3, "K")):
        if rounded >= size:
            return f"{rounded / size:.{digits}g}{letter}"
    return f"{value:.0f}"


def dollars(value: float) -> str:
    return f"${short(value, digits=4)}"


def named(plan: PlanResult) -> str:
    """A plan that ran out of time must not pass for a proven one."""
    return plan.approach + ("" if plan.status == "optimal" else f" (gap {plan.gap:.0e})")


def beside_paper(plan: PlanResult, published: str) -> list[str]:
    """`published` gives the unmet demand and the cost, such as `372K $524M`."""
    their_unmet, their_cost = published.split()
    return [short(unmet(plan)), their_unmet, dollars(cost(plan)), their_cost]
