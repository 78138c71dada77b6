"""The results of the US vaccine case (section 5.1.3)."""

from itertools import accumulate, chain

from matplotlib.figure import Figure

from benchmarks.reproduce import plots, published
from benchmarks.reproduce.outcome import BESIDE_PAPER, Outcome, beside_paper, dollars, named
from benchmarks.reproduce.runs import cost, plans, scores, unmet_percent_by_site
from schemas.request import SolveRequest
from service.examples.vaccines import PHASES, vaccine_request

_STATISTICS = ("mean", "std", "p75", "p80", "p85", "p90", "p95")


def summary() -> Outcome:
    figure, axes = plots.panels("US vaccines: mean cost in dollars, out of sample", 3, rows=2)
    rows = []
    for (phase, share), theirs in published.VACCINES.items():
        ours = plans(vaccine_request(phase, share))
        panel = axes[phase - 1 + 3 * (share < 1)]
        plots.cost_breakdown(panel, f"Phase {phase}, {share:.0%} supply", ours)
        rows += [
            [str(phase), f"{share:.0%}", named(plan), *beside_paper(plan, figures)]
            for plan, figures in zip(ours, theirs, strict=True)
        ]
    return Outcome(
        ["Phase", "Supply", "Plan", *BESIDE_PAPER],
        rows,
        {"vaccine-costs": figure, "vaccine-unmet": _unmet_plot(), "vaccine-flows": _flow_plot()},
    )


def _unmet_plot() -> Figure:
    ours = plans(vaccine_request(1))
    figure, (spread, regions) = plots.panels("Phase 1: unmet demand, out of sample", 2)
    statistics = {
        named(plan): [getattr(scores(plan).unmet_demand, name) for name in _STATISTICS]
        for plan in ours
    }
    plots.bars(spread, "Doses", _STATISTICS, statistics)
    shares = {named(plan): unmet_percent_by_site(plan) for plan in ours}
    plots.bars(regions, "Percent of each region's demand", [str(n + 1) for n in range(10)], shares)
    return figure


def _flow_plot() -> Figure:
    request = vaccine_request(1)
    figure, axes = plots.panels("Phase 1: mean shipments", 1, rows=2)
    for panel, plan in zip(axes, plans(request)[1:], strict=True):
        plots.flows(panel, request.instance, plan)
    return figure


def ten_scenarios() -> Outcome:
    """The paper could not solve its robust plans of phases 2 and 3 on more."""
    rows = []
    for phase in (2, 3):
        request = vaccine_request(phase)
        request.sampling.in_sample = 10
        for plan, figures in zip(plans(request), published.VACCINES[phase, 1], strict=True):
            rows.append([str(phase), named(plan), *beside_paper(plan, figures)])
    return Outcome(["Phase", "Plan", *BESIDE_PAPER], rows)


def depot_settings() -> Outcome:
    rows = []
    default = plans(vaccine_request(2))
    for setting, theirs in published.DEPOT_SETTINGS.items():
        for plan, base, figures in zip(plans(_with_depots(setting)), default, theirs, strict=True):
            parts = scores(plan).cost
            ours = [
                str(sum(depot.open for depot in plan.depots)),
                *map(dollars, (parts.opening, parts.shipping, parts.shortage)),
            ]
            pairs = chain.from_iterable(zip(ours, figures.split(), strict=True))
            rows.append([setting, named(plan), *pairs, f"{cost(plan) / cost(base) - 1:+.3%}"])
    compared = [
        title for name in ("Depots", "Opening", "Shipping", "Shortage") for title in (name, "Paper")
    ]
    return Outcome(["Setting", "Plan", *compared, "Cost against default"], rows)


def _with_depots(setting: str) -> SolveRequest:
    request = vaccine_request(2)
    for depot in request.instance.depots:
        if setting == "best case":
            depot.status = "candidate"
        elif setting == "most restrictive" and depot.status == "candidate":
            depot.status = "closed"
    return request


def scarcity() -> Outcome:
    figure, axes = plots.panels("Phase 2: mean cost in dollars, out of sample", 3)
    rows = []
    for panel, (share, theirs) in zip(axes, published.SCARCITY.items(), strict=True):
        ours = plans(vaccine_request(2, share))
        plots.cost_breakdown(panel, f"{share:.0%} supply", ours)
        for plan, figures in zip(ours, theirs, strict=True):
            shortage, total = figures.split()
            costs = [dollars(scores(plan).cost.shortage), shortage, dollars(cost(plan)), total]
            rows.append([f"{share:.0%}", named(plan), *costs])
    return Outcome(
        ["Supply", "Plan", "Shortage", "Paper", "Cost", "Paper"], rows, {"scarcity": figure}
    )


def doses() -> Outcome:
    bought: dict[str, list[float]] = {approach: [] for approach in published.DOSES}
    for phase in PHASES:
        for plan in plans(vaccine_request(phase))[1:]:
            bought[plan.approach].append(sum(sum(depot.capacity) for depot in plan.depots) / 1e6)
    totals = {approach: list(accumulate(millions)) for approach, millions in bought.items()}
    rows = [
        [
            approach,
            *(
                f"{figure:.0f}M"
                for pair in zip(ours, published.DOSES[approach], strict=True)
                for figure in pair
            ),
        ]
        for approach, ours in totals.items()
    ]
    figure, [axes] = plots.panels("Doses by the end of each phase", 1)
    names = [f"Phase {phase}" for phase in PHASES]
    plots.bars(axes, "Millions", names, {**totals, **published.CDC_DOSES})
    headers = ["Plan", *(title for name in names for title in (name, "Paper"))]
    return Outcome(headers, rows, {"doses": figure})
