"""Pays the costs of a first solve before any job is waiting for it."""

from schemas.request import SolveRequest
from workers.planner.job import solve


def warm_up() -> None:
    """Compile or load every kernel and start both solver libraries, by solving a toy."""
    for method in ("decomposition", "extensive"):
        toy = {
            "instance": {
                "periods": 1,
                "depots": [
                    {"id": "depot", "opening_cost": 1, "capacity_cost": 1, "max_capacity": 9}
                ],
                "sites": [{"id": "site", "shortage_cost": 4}],
                "freight": {},
                "demand": {"kind": "uniform", "low": {"site": [1]}, "high": {"site": [3]}},
            },
            "sampling": {"in_sample": 3, "out_of_sample": 3},
            "solver": {"method": method},
        }
        solve(SolveRequest.model_validate(toy))
