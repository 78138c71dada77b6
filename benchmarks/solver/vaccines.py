"""The paper's case: against the extensive form, over HTTP, and as the scenarios grow."""

from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.service_client import Client
from benchmarks.solver.instances import Body, case
from benchmarks.solver.runs import BACKENDS, Run, run
from benchmarks.solver.tables import head, outcome, row, seconds
from scripts.processes import Process, wait_for
from service.examples import load_example

DETERMINISTIC, STOCHASTIC, ROBUST = ({"kind": k} for k in ("deterministic", "stochastic", "robust"))
BEYOND_THE_PAPER = {
    "CVaR (0.9, weight 0.5)": STOCHASTIC | {"risk": {"level": 0.9, "weight": 0.5}},
    "Wasserstein (0.05)": ROBUST | {"ambiguity": {"kind": "wasserstein", "radius": 0.05}},
    "KL (0.1)": ROBUST | {"ambiguity": {"kind": "kl", "radius": 0.1}},
}


def speed_up() -> None:
    head(
        "vaccine-phase-1, gap 1e-4",
        "Plan",
        "Default",
        "Extensive, HiGHS",
        "Extensive, SCIP",
        "Ratio",
    )
    body, baselines = case("vaccine-phase-1"), []
    for approach in (STOCHASTIC, ROBUST):
        fast = run(body, approach, relative_gap=1e-4)
        highs, scip = (_extensive(body, approach, backend) for backend in BACKENDS)
        baselines.append(min(highs.seconds, scip.seconds))
        ratio = f"{baselines[-1] / fast.seconds:.0f}"
        row(approach["kind"], outcome(fast), outcome(highs), outcome(scip), ratio)

    head(
        "The whole default job over HTTP", "Job", "Time", "Share of the extensive stochastic solve"
    )
    first, *later = _jobs_over_http()
    for name, took in (("First after start-up", first), ("Median of the next nine", median(later))):
        row(name, seconds(took), f"{took / baselines[0]:.0%}")


def all_cases() -> None:
    head("Every vaccine case, gap 1e-5", "Case", "Deterministic", "Stochastic", "Robust")
    for phase in ("1", "2", "3", "2-scarce", "3-scarce"):
        body = case(f"vaccine-phase-{phase}")
        row(f"phase {phase}", *(outcome(run(body, a)) for a in (DETERMINISTIC, STOCHASTIC, ROBUST)))


def scaling() -> None:
    head(
        "Ten times the scenarios, vaccine-phase-3",
        "Plan",
        "Scenarios",
        "Time",
        "Ratio",
        "Memory ratio",
    )
    body = load_example("vaccine-phase-3").model_dump(exclude_none=True)
    for approach, field, count in (
        (STOCHASTIC, "in_sample", 100),
        (ROBUST, "in_sample", 100),
        (STOCHASTIC, "out_of_sample", 10_000),
    ):
        sizes = [{"out_of_sample": 0} | {field: n} for n in (count, 10 * count)]
        few, many = (run(body | {"sampling": size}, approach) for size in sizes)
        times = [
            one.seconds if field == "in_sample" else one.scoring_seconds for one in (few, many)
        ]
        row(
            approach["kind"],
            f"`{field}` {count:,} to {10 * count:,}",
            " to ".join(map(seconds, times)),
            f"{times[1] / times[0]:.1f}",
            f"{many.megabytes / few.megabytes:.1f}",
        )


def _extensive(body: Body, approach: Body, backend: str) -> Run:
    settings = {"method": "extensive", "backend": backend, "time_limit_seconds": 30}
    return run(body, approach, relative_gap=1e-4, **settings)


def _jobs_over_http() -> list[float]:
    request, times = load_example("vaccine-phase-1").model_dump_json().encode(), []
    with (
        TemporaryDirectory() as data,
        Process("serve", "--port", "0", settings={"data_dir": data}) as server,
        Client(server.url()) as client,
    ):
        wait_for(lambda: _is_ready(client))
        for _ in range(10):
            began = perf_counter()
            client.call("GET", client.submit(request) + "/result", wait=True)
            times.append(perf_counter() - began)
    return times


def _is_ready(client: Client) -> bool:
    try:
        return bool(client.call("GET", "/readyz"))
    except RuntimeError:
        return False
