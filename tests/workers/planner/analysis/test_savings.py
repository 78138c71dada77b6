import pytest

from tests.case_files import load_case
from tests.workers.planner.analysis.small_requests import STOCHASTIC, newsvendor, solved

BOTH = {"value_of_stochastic_solution": True, "value_of_perfect_information": True}


def savings(result):
    analysis = result.analysis
    return (
        analysis.value_of_stochastic_solution.saving,
        analysis.value_of_perfect_information.saving,
    )


@pytest.mark.parametrize("approaches", [[{"kind": "robust"}], [STOCHASTIC | {"label": "ours"}]])
def test_the_newsvendor_by_hand_whichever_plans_the_job_has(approaches):
    # Buying the mean of 25 costs 100 + 50, buying 30 costs 120 + 25, and foresight costs 100.
    stochastic, information = savings(solved(newsvendor() | {"approaches": approaches}, **BOTH))
    assert (stochastic.low, stochastic.value, stochastic.high) == pytest.approx((5, 5, 5))
    assert (information.low, information.value, information.high) == pytest.approx((45, 45, 45))


@pytest.mark.parametrize("name", ["mixed-01", "mixed-07", "beyond-03", "zero-probability-scenario"])
def test_foresight_is_the_mean_of_solving_each_scenario_alone(name):
    body = load_case(f"small/{name}") | {"approaches": [STOCHASTIC]}
    analysis = solved(body, **BOTH).analysis
    scenarios, expected = body["instance"]["demand"]["scenarios"], 0
    for scenario in scenarios:
        body["instance"]["demand"]["scenarios"] = [{"demand": scenario["demand"]}]
        weight = scenario.get("probability", 1 / len(scenarios))
        expected += weight * solved(body).plans[0].objective
    information = analysis.value_of_perfect_information
    foresight = information.perfect_information_cost
    assert foresight.low * (1 - 1e-6) <= expected <= foresight.high * (1 + 1e-6)
    assert foresight.high - foresight.low <= 0.01 * information.saving.high + 1e-6 * expected
    deterministic = analysis.value_of_stochastic_solution.deterministic_cost
    assert expected * (1 - 1e-6) <= information.stochastic_cost.value <= deterministic * (1 + 1e-6)


@pytest.mark.usefixtures("weak_bounds")
def test_the_ranges_take_in_the_gap_of_every_solve():
    body = newsvendor() | {"approaches": [{"kind": "robust"}], "solver": {"relative_gap": 0.2}}
    stochastic, information = savings(solved(body, **BOTH))
    assert (stochastic.low, stochastic.high) == pytest.approx((5, 150 - 0.9 * 145))
    assert (information.low, information.high) == pytest.approx((0.9 * 145 - 100, 145 - 0.9 * 100))
