import pytest

from tests.workers.planner.analysis.small_requests import EQUITY, ohio, solved


def test_fairness_is_priced_against_the_job_without_equity():
    result = solved(ohio(budget=40_000, equity=EQUITY), cost_of_fairness=True)
    fair = result.plans[0].out_of_sample
    cheapest = solved(ohio(budget=40_000)).plans[0]
    (cost,) = result.analysis.cost_of_fairness
    assert cost.without_equity.objective == pytest.approx(cheapest.objective)
    extra = fair.total_cost.mean - cheapest.out_of_sample.total_cost.mean
    assert cost.extra_cost.mean == pytest.approx(extra, rel=1e-3)
    assert 0 < cost.extra_cost.ci95_low < fair.equity_penalty
    assert cost.with_equity.lowest_fill_rate == min(site.fill_rate for site in fair.sites)
    assert cost.with_equity.lowest_fill_rate > cost.without_equity.lowest_fill_rate + 0.1
