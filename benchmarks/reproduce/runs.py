"""Solves each plan once, however many studies show it."""

from functools import cache

from schemas.request import SolveRequest
from schemas.result import PlanResult, Scores
from workers.planner import solve


def plans(request: SolveRequest) -> list[PlanResult]:
    """The plans of one seed see the same draws, so they can be solved one at a time."""
    alone = (request.model_copy(update={"approaches": [each]}) for each in request.approaches)
    return [_plan(each.model_dump_json()) for each in alone]


@cache
def _plan(body: str) -> PlanResult:
    request = SolveRequest.model_validate_json(body)
    if request.approaches[0].kind == "deterministic":
        # Buying early costs it next to nothing, so within the default gap it may hold a buffer
        # by chance, and then scores far better than the optimal deterministic plan does.
        request.solver.relative_gap = 1e-8
    return solve(request).plans[0]


def scores(plan: PlanResult) -> Scores:
    if plan.out_of_sample is None:
        raise ValueError("Every study scores its plans out of sample.")
    return plan.out_of_sample


def cost(plan: PlanResult) -> float:
    return scores(plan).total_cost.mean


def unmet(plan: PlanResult) -> float:
    return scores(plan).unmet_demand.mean


def unmet_percent_by_site(plan: PlanResult) -> list[float]:
    return [100 * site.unmet_demand / site.demand for site in scores(plan).sites]
