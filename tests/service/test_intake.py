import pytest
from pydantic import ValidationError

from schemas.faults import MOST_FAULTS
from schemas.request import SolveRequest
from service.intake import validate
from service.refusal import RefusalError
from workers.settings import Settings

WASSERSTEIN = [{"kind": "robust", "ambiguity": {"kind": "wasserstein", "radius": 0.1}}]
EXTENSIVE = {"method": "extensive"}


def request(depots, sites, periods, in_sample=100, out_of_sample=1000, **fields):
    table = {f"s{n}": [1] * periods for n in range(sites)}
    instance = {
        "periods": periods,
        "depots": [{"id": f"d{n}", "max_capacity": 1} for n in range(depots)],
        "sites": [{"id": site, "shortage_cost": 1} for site in table],
        "freight": {},
        "demand": {"kind": "normal", "mean": table, "std": table},
    }
    sampling = {"in_sample": in_sample, "out_of_sample": out_of_sample}
    return {"instance": instance, "sampling": sampling} | fields


def with_scenarios(*tables):
    body = request(1, 2, 2)
    body["instance"]["demand"] = {"kind": "scenarios", "scenarios": [{"demand": t} for t in tables]}
    return body


def pointers(body):
    try:
        validate(body, Settings())
    except RefusalError as refusal:
        return [error.pointer for error in refusal.errors]
    return []


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (request(100, 3100, 4), []),
        (request(50, 300, 12, out_of_sample=10_000), []),
        (request(30, 83, 4, solver=EXTENSIVE), []),
        (request(50, 300, 6, solver=EXTENSIVE, approaches=[{"kind": "deterministic"}]), []),
        (request(2, 2, 1, in_sample=20_000), []),
        (request(50, 300, 6, solver=EXTENSIVE), ["/solver/method"]),
        (request(2, 2, 1, in_sample=20_000, approaches=WASSERSTEIN), ["/sampling/in_sample"]),
        (request(2, 2, 1, 2000, approaches=WASSERSTEIN, solver=EXTENSIVE), ["/solver/method"]),
        (request(1000, 1, 10, in_sample=100_000), ["/sampling/in_sample"]),
        (request(1, 95, 1, out_of_sample=1_000_000), ["/sampling/out_of_sample"]),
    ],
)
def test_only_what_would_exhaust_memory_is_refused(body, expected):
    assert pointers(body) == expected


def test_few_slips_are_all_reported_even_in_one_list():
    good = {"s0": [1, 2], "s1": [3, 4]}
    body = with_scenarios(good, {"s0": ["1", -2], "s1": [3, None]}, good, {"s0": 5, "": [1, 2]})
    body["instance"]["sites"] = [{"id": 0}, {"id": "s1"}, {"id": "s2", "holding_cost": -1}]
    assert [pointer.removeprefix("/instance/") for pointer in pointers(body)] == [
        "sites/0/id",
        "sites/2/holding_cost",
        "demand/scenarios/1/demand/s0/0",
        "demand/scenarios/1/demand/s0/1",
        "demand/scenarios/1/demand/s1/1",
        "demand/scenarios/3/demand/s0",
        "demand/scenarios/3/demand/",
    ]


@pytest.mark.parametrize(
    ("scenarios", "sites", "periods"), [(9999, 1, 1), (30, 30, 30), (1, 1, 9999)]
)
def test_slip_in_every_number_is_looked_for_only_until_enough_are_found(scenarios, sites, periods):
    table = {f"s{n}": ["1"] * periods for n in range(sites)}
    with pytest.raises(ValidationError) as caught:
        SolveRequest.model_validate(with_scenarios(*[table] * scenarios))
    assert caught.value.error_count() == MOST_FAULTS
