"""What each approach costs when the forecast is too low: the table of docs/approaches.md.

python -m benchmarks.approaches
"""

from schemas.request import SolveRequest
from schemas.result import PlanResult
from service.examples import load_example
from workers.planner import solve

SCALES = (1, 1.02, 1.05)
APPROACHES = {
    "deterministic": {"kind": "deterministic"},
    "stochastic": {"kind": "stochastic"},
    "risk: level 0.9, weight 0.5": {"kind": "stochastic", "risk": {"level": 0.9, "weight": 0.5}},
    "KL: radius 0.1": {"kind": "robust", "ambiguity": {"kind": "kl", "radius": 0.1}},
    "Wasserstein: radius 0.01": {
        "kind": "robust",
        "ambiguity": {"kind": "wasserstein", "radius": 0.01},
    },
    "moment: defaults": {"kind": "robust"},
}


def plans(scale: float) -> list[PlanResult]:
    """The plans are made for the forecast, and scored on `scale` times its demand."""
    body = load_example("vaccine-phase-1").model_dump()
    body["approaches"] = [approach | {"label": label} for label, approach in APPROACHES.items()]
    body["evaluation"] = {"scale": scale}
    return solve(SolveRequest.model_validate(body)).plans


def cell(plan: PlanResult) -> str:
    scores = plan.out_of_sample
    if scores is None or plan.status != "optimal":
        raise ValueError(f"{plan.label!r} is not a proven and scored plan.")
    return f"${scores.total_cost.mean / 1e6:,.0f}M, {scores.unmet_demand.mean / 1e3:,.0f}K"


def main() -> None:
    titles = [f"Demand {scale - 1:.0%} higher" if scale > 1 else "As forecast" for scale in SCALES]
    columns = [map(cell, plans(scale)) for scale in SCALES]
    rule = ["---"] * (len(SCALES) + 1)
    for row in (["Approach", *titles], rule, *zip(APPROACHES, *columns, strict=True)):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
