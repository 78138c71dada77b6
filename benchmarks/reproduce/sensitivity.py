"""The sensitivity of the first vaccine phase (section 5.1.2)."""

from benchmarks.reproduce import plots, published
from benchmarks.reproduce.outcome import BESIDE_PAPER, Outcome, beside_paper, dollars, named, short
from benchmarks.reproduce.runs import cost, plans, unmet
from schemas.approaches import MomentAmbiguity, RobustApproach
from schemas.demand import NormalDemand, UniformDemand
from schemas.request import SolveRequest
from schemas.result import PlanResult
from service.examples.vaccines import vaccine_request

_SCENARIO_COUNTS = range(10, 101, 10)
_ORDERS = {"first moments": 1, "first and second": 2}
# The paper's grids are in its plots only. These reach down to where the bounds bind.
_TOLERANCES = {
    "mean_tolerance": (0, 0.002, 0.01, 0.1, 0.3, 0.5),
    "second_moment_low": (0.1, 0.3, 0.5, 0.7, 0.9, 1.0),
}
# The paper's shifted uniform rows look like a shift of 10%, so that is shown as well.
_TENFOLD_SHIFT = {("uniform", 1.1): ("- -",) * 3}


def distributions() -> Outcome:
    rows, groups = [], []
    costs: dict[str, list[float]] = {}
    shortfalls: dict[str, list[float]] = {}
    for (kind, scale), theirs in (published.DISTRIBUTIONS | _TENFOLD_SHIFT).items():
        request = _with_normal_demand() if kind == "normal" else vaccine_request(1)
        request.evaluation.scale = scale
        groups.append(f"{kind}\n{scale - 1:+.0%}")
        for plan, figures in zip(plans(request), theirs, strict=True):
            rows.append([kind, f"{scale - 1:+.0%}", named(plan), *beside_paper(plan, figures)])
            costs.setdefault(plan.approach, []).append(cost(plan))
            shortfalls.setdefault(plan.approach, []).append(unmet(plan))
    figure, (left, right) = plots.panels("Phase 1, scored on shifted demand", 2)
    plots.bars(left, "Cost in dollars", groups, costs)
    plots.bars(right, "Unmet demand", groups, shortfalls)
    return Outcome(["Demand", "Shift", "Plan", *BESIDE_PAPER], rows, {"distributions": figure})


def _with_normal_demand() -> SolveRequest:
    """Centred on the uniform range, which spans six standard deviations."""
    request = vaccine_request(1)
    uniform = request.instance.demand
    assert isinstance(uniform, UniformDemand)
    ranges = {
        site: list(zip(low, uniform.high[site], strict=True)) for site, low in uniform.low.items()
    }
    request.instance.demand = NormalDemand(
        kind="normal",
        mean={site: [(low + high) / 2 for low, high in pairs] for site, pairs in ranges.items()},
        std={site: [(high - low) / 6 for low, high in pairs] for site, pairs in ranges.items()},
    )
    return request


def scenario_counts() -> Outcome:
    runs = {
        name: [_robust({"order": order}, count) for count in _SCENARIO_COUNTS]
        for name, order in _ORDERS.items()
    }
    figure, (left, right) = plots.panels("Phase 1, robust plan", 2)
    costs = {name: [cost(plan) for plan in own] for name, own in runs.items()}
    seconds = {name: [plan.solve_seconds for plan in own] for name, own in runs.items()}
    plots.lines(left, "Cost in dollars, out of sample", "scenarios", _SCENARIO_COUNTS, costs)
    plots.lines(right, "Seconds to solve", "scenarios", _SCENARIO_COUNTS, seconds)
    rows = [
        [str(count), *(cell for own in runs.values() for cell in _figures(own[index]))]
        for index, count in enumerate(_SCENARIO_COUNTS)
    ]
    headers = ["Scenarios", *(f"{what}, {name}" for name in runs for what in ("Unmet", "Cost"))]
    return Outcome(headers, rows, {"scenario-counts": figure})


def tolerances() -> Outcome:
    figure, axes = plots.panels("Phase 1, robust plan", 2, rows=2)
    rows = []
    for column, (name, values) in enumerate(_TOLERANCES.items()):
        own = [_robust({name: value}) for value in values]
        costs = {"out of sample": [cost(p) for p in own], "objective": [p.objective for p in own]}
        plots.lines(axes[column], "Cost in dollars", name, values, costs)
        plots.lines(axes[column + 2], "Unmet demand", name, values, {"": [unmet(p) for p in own]})
        rows += [
            [f"`{name}`", f"{value:g}", dollars(plan.objective), *_figures(plan)]
            for value, plan in zip(values, own, strict=True)
        ]
    plots.same_scale(axes[:2])
    plots.same_scale(axes[2:])
    return Outcome(["Setting", "Value", "Objective", "Unmet", "Cost"], rows, {"tolerances": figure})


def _robust(settings: dict[str, float], scenarios: int = 100) -> PlanResult:
    request = vaccine_request(1)
    ambiguity = MomentAmbiguity.model_validate({"kind": "moment", **settings})
    request.approaches = [RobustApproach(kind="robust", ambiguity=ambiguity)]
    request.sampling.in_sample = scenarios
    return plans(request)[0]


def _figures(plan: PlanResult) -> list[str]:
    return [short(unmet(plan)), dollars(cost(plan)) + named(plan).removeprefix(plan.approach)]
