import pytest

from tests.workers.planner.analysis.small_requests import KL, STOCHASTIC, newsvendor, ohio, solved


@pytest.mark.parametrize(
    ("limit", "saving"),
    [
        ({"supply_limit": 15}, 3.5),
        # On a kink: one unit less would cost 3.5.
        ({"supply_limit": 20}, 1),
        ({"supply_limit": 30}, 0),
        ({"supply_limit": 90}, 0),
        ({"supply_limit": 0}, 6),
        ({"budget": 60}, 3.5 / 4),
        ({"budget": 0}, 6 / 4),
    ],
)
def test_the_newsvendor_by_hand(limit, saving):
    (found,) = solved(newsvendor(**limit), marginal_values={}).analysis.marginal_values.limits
    assert [found.limit] == list(limit)
    assert list(dict(found.saving_per_unit).values()) == pytest.approx([saving] * 3, abs=1e-3)


@pytest.mark.parametrize(("approach", "budget"), [(STOCHASTIC, 60_000), (KL, 90_000)])
def test_each_saving_is_what_solving_again_gives(approach, budget):
    def objective(limits, budget):
        return (
            solved(ohio(approach, supply_limit_by_period=limits, budget=budget)).plans[0].objective
        )

    limits = [1100, 1500, 1550, 5000]
    result = solved(
        ohio(approach, supply_limit_by_period=limits, budget=budget), marginal_values={}
    )
    found = result.analysis.marginal_values.limits
    assert [entry.period for entry in found] == [1, 2, 3, 4, None]
    assert max(entry.saving_per_unit.low for entry in found) > 1
    for entry in found:
        raised = [limit + entry.step * (t + 1 == entry.period) for t, limit in enumerate(limits)]
        again = objective(raised, budget + entry.step * (entry.limit == "budget"))
        saving = (result.plans[0].objective - again) / entry.step
        slack = 2e-7 * again / entry.step
        assert entry.saving_per_unit.low - slack <= saving <= entry.saving_per_unit.high + slack
        assert entry.saving_per_unit.value == pytest.approx(saving, abs=2 * slack)


def test_a_large_step_may_open_another_depot():
    depots = [{"id": d, "opening_cost": 1, "capacity_cost": 4, "max_capacity": 10} for d in "ab"]
    body = newsvendor(depots=depots, supply_limit=10, freight={})
    kept, free = (
        solved(body, marginal_values={"step": 1, "keep_depots": keep}).analysis.marginal_values
        for keep in (True, False)
    )
    assert (kept.depots_kept, kept.limits[0].saving_per_unit.value) == (True, pytest.approx(0))
    assert (free.depots_kept, free.limits[0].saving_per_unit.value) == (False, pytest.approx(3.4))
