"""The results of the Michigan test kit case (section 5.2.2)."""

from benchmarks.reproduce import plots, published
from benchmarks.reproduce.outcome import BESIDE_PAPER, Outcome, beside_paper, named
from benchmarks.reproduce.runs import plans, unmet_percent_by_site
from service.examples.michigan import PENALTY_RULES, WEEKLY_MEDIANS, michigan_request

_REGIONS = [str(number) for number in range(1, 9)]


def summary() -> Outcome:
    months = list(WEEKLY_MEDIANS)
    figure, axes = plots.panels("Michigan: mean cost in dollars, out of sample", 4, rows=2)
    rows = []
    for (month, share), theirs in published.MICHIGAN.items():
        ours = plans(michigan_request(month, "elderly", share))
        panel = axes[months.index(month) + len(months) * (share < 1)]
        plots.cost_breakdown(panel, f"{month}, {share:.0%} supply", ours)
        rows += [
            [month, f"{share:.0%}", named(plan), *beside_paper(plan, figures)]
            for plan, figures in zip(ours, theirs, strict=True)
        ]
    return Outcome(["Month", "Supply", "Plan", *BESIDE_PAPER], rows, {"michigan-costs": figure})


def regions() -> Outcome:
    figure, axes = plots.panels("Michigan, December 2020: percent of demand unmet, by region", 3)
    rows = []
    for panel, rule in zip(axes, PENALTY_RULES, strict=True):
        ours = plans(michigan_request("2020-12", rule))
        shares = {named(plan): unmet_percent_by_site(plan) for plan in ours}
        plots.bars(panel, f"{rule} penalty", _REGIONS, shares)
        rows += [[rule, name, *(f"{x:.1f}%" for x in own)] for name, own in shares.items()]
    plots.same_scale(axes)
    return Outcome(["Penalty", "Plan", *_REGIONS], rows, {"michigan-regions": figure})
