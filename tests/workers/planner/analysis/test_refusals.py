import pytest
from pydantic import ValidationError

from schemas.faults import field_errors
from schemas.request import SolveRequest
from tests.workers.planner.analysis.small_requests import KL, STOCHASTIC, newsvendor, ohio


def sweeping(parameter, *values, **more):
    return {"sweep": {"parameter": parameter, "values": list(values), **more}}


EXISTING = [{"id": "a", "status": "open", "opening_cost": 9, "max_capacity": 1}]
TWINS = [STOCHASTIC | {"label": "same"}] * 2
MILLION = {"sampling": {"out_of_sample": 1_000_000}}


@pytest.mark.parametrize(
    ("body", "analysis", "pointer", "advice"),
    [
        (newsvendor(), {"optimality_gap": {}}, "/optimality_gap", "fresh draws"),
        (newsvendor(), {"differences": True}, "/differences", "evaluation.demand"),
        (ohio(), {"differences": True}, "/differences", "only one plan"),
        (ohio(*[KL] * 11) | MILLION, {"differences": True}, "/differences", "11,000,000"),
        (newsvendor(), {"marginal_values": {}}, "/marginal_values", "no limit"),
        (ohio(), {"marginal_values": {"plan": "x"}}, "/marginal_values/plan", "'stochastic'"),
        (ohio(*TWINS), sweeping("budget", 1, plan="same"), "/sweep/plan", "Several"),
        (newsvendor(), {"cost_of_fairness": True}, "/cost_of_fairness", "instance.equity"),
        (ohio(), {"cross_validation": {}}, "/cross_validation", "wasserstein"),
        (ohio(KL), {"cross_validation": {"folds": 7}}, "/cross_validation/folds", "there are 6"),
        (ohio(KL), {"cross_validation": {"radii": [1, 1]}}, "/cross_validation/radii/1", "twice"),
        (ohio(), sweeping("radius", 1), "/sweep", "wasserstein"),
        (ohio(KL), sweeping("mean_tolerance", 1, plan="robust"), "/sweep/plan", "moment"),
        (ohio(), sweeping("supply_limit_scale", 1), "/sweep/parameter", "no supply limit"),
        (ohio(), sweeping("budget", 1, 1), "/sweep/values/1", "twice"),
        (ohio(), sweeping("equity_weight", 1e7), "/sweep/values/0", "1,000,000"),
        (newsvendor(depots=EXISTING), sweeping("budget", 9, 8), "/sweep/values/1", "9.00"),
    ],
)
def test_what_cannot_be_answered_is_refused_at_its_place(body, analysis, pointer, advice):
    (error,) = errors(body | {"analysis": analysis})
    assert error.pointer == "/analysis" + pointer
    assert advice in error.detail


def test_a_radius_is_required_unless_it_is_to_be_chosen():
    (error,) = errors(ohio({"kind": "robust", "ambiguity": {"kind": "kl"}}))
    assert error.pointer == "/approaches/0/ambiguity/radius"


def errors(body):
    with pytest.raises(ValidationError) as refusal:
        SolveRequest.model_validate(body)
    return field_errors(refusal.value, body)
