"""What must hold on any instance, tried on seeded random ones."""

from itertools import pairwise

import pytest

from tests.case_files import load_case
from tests.workers.planner.random_instances import APPROACHES, random_body, solved

GAP = {"rel": 3e-7, "abs": 1e-9}
STOCHASTIC = {"kind": "stochastic"}


def ball(kind, radius):
    return {"kind": "robust", "ambiguity": {"kind": kind, "radius": radius}}


def assert_same_optima(first, second):
    for one, other in zip(first.plans, second.plans, strict=True):
        assert one.status == other.status == "optimal"
        assert one.objective == pytest.approx(other.objective, **GAP)
        assert max(one.bound, other.bound) <= min(one.objective, other.objective) * (1 + 1e-8)


@pytest.mark.parametrize("seed", range(36))
def test_the_two_methods_agree(seed):
    body, approaches = random_body(seed), [APPROACHES[seed % 6]]
    one, other = ("scip", "highs") if seed % 5 else ("highs", "scip")
    assert_same_optima(
        solved(body, approaches, method="extensive", backend=one),
        solved(body, approaches, method="decomposition", backend=other),
    )


@pytest.mark.parametrize("seed", range(100, 112))
def test_a_prohibitive_shortage_cost_misleads_neither_method(seed):
    body, approaches = random_body(seed), [APPROACHES[seed % 6]]
    for site in body["instance"]["sites"]:
        site.pop("shortage_cost_by_period", None)
        site["shortage_cost"] = 1e7
    assert_same_optima(
        solved(body, approaches, method="extensive"),
        solved(body, approaches, method="decomposition"),
    )


@pytest.mark.parametrize("seed", range(200, 210))
def test_a_plan_given_back_scores_the_same(seed):
    body = random_body(seed)
    (plan,) = solved(body, [STOCHASTIC]).plans
    given = {"kind": "given", "depots": [depot.model_dump() for depot in plan.depots]}
    (again,) = solved(body, [given]).plans
    assert (again.status, again.bound, again.depots) == ("evaluated", None, plan.depots)
    assert again.objective == pytest.approx(plan.objective)
    scores = again.in_sample
    assert sum(scores.cost.model_dump().values()) == pytest.approx(scores.total_cost.mean)
    assert scores.total_cost.mean + (scores.equity_penalty or 0) == pytest.approx(plan.objective)


@pytest.mark.parametrize("seed", range(300, 304))
def test_no_caution_is_the_stochastic_plan(seed):
    no_risk = STOCHASTIC | {"risk": {"level": 0.9, "weight": 0}}
    approaches = [STOCHASTIC, no_risk, ball("wasserstein", 0), ball("kl", 0)]
    first, *others = (plan.objective for plan in solved(random_body(seed), approaches).plans)
    assert others == pytest.approx([first] * 3, **GAP)


@pytest.mark.parametrize("kind", ["wasserstein", "kl"])
@pytest.mark.parametrize("name", ["small/mixed-02", "small/mixed-08"])
def test_objectives_grow_with_the_radius_up_to_the_worst_scenario(name, kind):
    worst_scenario = {"kind": "robust", "ambiguity": {"kind": "moment", "order": 0}}
    approaches = [ball(kind, radius) for radius in (0, 0.02, 0.1, 1e6)] + [worst_scenario]
    *growing, worst = (plan.objective for plan in solved(load_case(name), approaches).plans)
    assert all(less < more for less, more in pairwise(growing))
    assert growing[-1] == pytest.approx(worst, **GAP)


def test_equity_evens_out_the_fill_rates_under_scarcity():
    body, spreads, objectives = load_case("large/vaccine-phase-2-scarce"), [], []
    for equity in (None, {"weight": 0}, {"weight": 1}):
        body["instance"]["equity"] = equity
        (plan,) = solved(body, [STOCHASTIC]).plans
        rates = [site.fill_rate for site in plan.in_sample.sites]
        spreads.append(max(rates) - min(rates))
        objectives.append(plan.objective)
    assert spreads[0] == spreads[1] > 0.5
    assert objectives[0] == objectives[1]
    assert spreads[2] < 0.1
