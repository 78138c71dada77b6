"""Requests whose analyses can be worked out by hand, or by solving again."""

from copy import deepcopy

from schemas.request import SolveRequest
from service.examples import load_example
from tests.case_files import load_case
from workers.planner import solve

STOCHASTIC = {"kind": "stochastic"}
EQUITY = {"weight": 1}
KL = {"kind": "robust", "ambiguity": {"kind": "kl", "radius": 0.1}}


def newsvendor(**instance):
    """A unit costs 4 and a shortage 10. Demand is 10, 20, 30 or 40, so it is best to buy 30."""
    body = load_case("small/newsvendor")
    body["instance"] |= instance
    return body


def uniform_newsvendor(in_sample, seed=0):
    """Demand is uniform up to 100, so it is best to buy 60, at an expected cost of 320."""
    body = newsvendor(demand={"kind": "uniform", "low": {"x": [0]}, "high": {"x": [100]}})
    sampling = {"seed": seed, "in_sample": in_sample, "out_of_sample": 0}
    return body | {"approaches": [STOCHASTIC], "sampling": sampling}


def true_cost(bought):
    return 4 * bought + 10 * (100 - bought) ** 2 / 200


def ohio(*approaches, **instance):
    """Two candidate depots, three sites and four periods, with a tight budget."""
    body = load_example("risk-budget-equity").model_dump(exclude_none=True)
    body["instance"] |= {"equity": None} | instance
    return body | {
        "approaches": deepcopy(list(approaches)) or [STOCHASTIC],
        "sampling": {"in_sample": 6, "out_of_sample": 40},
        "solver": {"relative_gap": 1e-7, "method": "decomposition"},
    }


def solved(body, on_progress=None, stop=None, **analysis):
    request = SolveRequest.model_validate(body | ({"analysis": analysis} if analysis else {}))
    return solve(request, on_progress=on_progress, stop=stop)


def codes(result):
    return [warning.code for warning in result.warnings]
