import pytest

from schemas.request import SolveRequest
from tests.workers.planner.analysis.small_requests import KL, codes, newsvendor, ohio, solved
from workers.planner import PlanningError, export_mps


def robust(kind):
    return {"kind": "robust", "ambiguity": {"kind": kind}}


def with_demands(demands, approach):
    scenarios = [{"demand": {"x": [demand]}} for demand in demands]
    body = newsvendor(demand={"kind": "scenarios", "scenarios": scenarios})
    return body | {"approaches": [approach]}


@pytest.mark.parametrize("kind", ["wasserstein", "kl"])
def test_leaving_one_out_by_hand(kind):
    # Without a 10, every plan buys 30. Without a 30, the plain plan buys 10, and the cautious 30.
    body = with_demands([10, 10, 30, 30], robust(kind))
    result = solved(body, cross_validation={"folds": 4, "radii": [9, 0, 5]})
    (choice,) = result.analysis.cross_validation
    trials = [(t.radius, t.held_out_cost, t.held_out_unmet_demand) for t in choice.trials]
    assert trials == [
        pytest.approx(row, abs=1e-3) for row in [(0, 180, 10), (5, 120, 0), (9, 120, 0)]
    ]
    assert (choice.radius, choice.applied, choice.folds) == (5, True, 4)


def test_the_plan_is_made_with_the_radius_chosen_unless_it_has_its_own():
    options = {"folds": 2, "radii": [0.02, 0.5]}
    result = solved(ohio(robust("kl"), KL), cross_validation=options)
    chosen, advised = result.analysis.cross_validation
    assert (chosen.applied, advised.applied, advised.radius) == (True, False, chosen.radius)
    typed = {"kind": "robust", "ambiguity": {"kind": "kl", "radius": chosen.radius}}
    expected = [plan.objective for plan in solved(ohio(typed, KL)).plans]
    assert [plan.objective for plan in result.plans] == pytest.approx(expected)


def test_a_radius_of_zero_is_pointed_out():
    result = solved(with_demands([10] * 9 + [90], robust("wasserstein")), cross_validation={})
    (choice,) = result.analysis.cross_validation
    assert (choice.radius, len(choice.trials)) == (0, 6)
    assert "radius_zero" in codes(result)


def test_a_model_cannot_be_exported_before_its_radius_is_known():
    body = ohio(robust("wasserstein")) | {"analysis": {"cross_validation": {}}}
    with pytest.raises(PlanningError, match="Solve it first"):
        export_mps(SolveRequest.model_validate(body))
