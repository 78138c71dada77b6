import threading

import pytest

from tests.workers.planner.analysis.small_requests import EQUITY, STOCHASTIC, codes, ohio, solved

UNSET_RADIUS = {"kind": "robust", "ambiguity": {"kind": "wasserstein"}}
SWEEP = {"parameter": "budget", "values": [4e4, 5e4, 6e4, 8e4]}
EVERYTHING = {
    "value_of_stochastic_solution": True,
    "value_of_perfect_information": True,
    "optimality_gap": {},
    "differences": True,
    "sweep": SWEEP,
    "cross_validation": {},
    "marginal_values": {},
    "cost_of_fairness": True,
}


def stopped_at(stage, body, **analysis):
    stop = threading.Event()
    result = solved(body, lambda news: news.stage == stage and stop.set(), stop, **analysis)
    assert "analysis_incomplete" in codes(result)
    assert (
        "the job was stopped" in result.warnings[codes(result).index("analysis_incomplete")].message
    )
    return result.analysis


@pytest.mark.parametrize("cause", ["the job was stopped", "time ran out"])
def test_with_no_time_at_all_each_analysis_says_so_and_claims_nothing(cause):
    stop, seconds = threading.Event(), 1e-9
    if "stopped" in cause:
        stop.set()
        seconds = 300
    result = solved(
        ohio(STOCHASTIC, UNSET_RADIUS, equity=EQUITY),
        stop=stop,
        time_limit_seconds=seconds,
        **EVERYTHING,
    )
    messages = [w.message for w in result.warnings if w.code == "analysis_incomplete"]
    assert {message.split("`")[1] for message in messages if cause in message} == set(EVERYTHING)
    answers = {name: answer for name, answer in result.analysis if answer}
    assert answers.pop("cross_validation")[0].folds == 0
    information = answers.pop("value_of_perfect_information").saving
    assert (information.value, information.low, answers) == (None, 0, {})


def test_a_stopped_sweep_keeps_its_points_and_marks_the_one_cut_short():
    points = stopped_at("sweep, 50% done", ohio(), sweep=SWEEP).sweep.points
    assert [(point.value, point.status) for point in points] == [
        (5e4, "feasible"),
        (6e4, "optimal"),
        (8e4, "optimal"),
    ]


def test_stopped_foresight_has_a_range_that_holds_and_no_value():
    asked = {"value_of_perfect_information": True}
    whole = solved(ohio(), **asked).analysis.value_of_perfect_information.saving
    analysis = stopped_at("value_of_perfect_information, 50% done", ohio(), **asked)
    part = analysis.value_of_perfect_information.saving
    assert part.value is None
    assert part.low < whole.value < part.high < solved(ohio()).plans[0].objective


def test_stopped_replications_give_the_interval_of_those_finished():
    part = stopped_at("optimality_gap, 30% done", ohio(), optimality_gap={"replications": 10})
    three = solved(ohio(), optimality_gap={"replications": 3}).analysis
    assert part.optimality_gap.replications == 3
    assert part.optimality_gap.plans[0].ci95_high == pytest.approx(
        three.optimality_gap.plans[0].ci95_high
    )


def test_a_fold_that_was_cut_short_does_not_count():
    options = {"folds": 2, "radii": [0, 0.1]}
    analysis = stopped_at(
        "cross_validation, 70% done", ohio(UNSET_RADIUS), cross_validation=options
    )
    assert analysis.cross_validation[0].folds == 1
