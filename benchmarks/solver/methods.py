"""`auto` beside the extensive form, on instances so small that the latter has a chance."""

from benchmarks.solver.runs import run
from benchmarks.solver.tables import head, outcome, row
from benchmarks.solver.vaccines import STOCHASTIC
from service.examples import load_example

METHODS = ("auto", "extensive")
SAMPLES = (("lead-times", 1), ("lead-times", 10), ("lead-times", 100), ("vaccine-phase-1", 10))


def methods() -> None:
    head("`auto`, stochastic, gap 1e-5", "Example", "Scenarios", *METHODS)
    for name, count in SAMPLES:
        body = load_example(name).model_dump(exclude_none=True)
        body["sampling"] = {"in_sample": count, "out_of_sample": 0}
        row(name, count, *(outcome(run(body, STOCHASTIC, method=method)) for method in METHODS))
