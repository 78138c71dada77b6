"""The value of the stochastic solution: what is lost by planning for the mean demand."""

from schemas.analysis_result import Bracket, StochasticSolutionValue
from workers.planner.analysis.groundwork import DETERMINISTIC, STOCHASTIC, Groundwork
from workers.planner.analysis.inquiry import Inquiry
from workers.planner.analysis.planned import saving


def value_of_stochastic_solution(
    work: Groundwork, inquiry: Inquiry
) -> StochasticSolutionValue | None:
    deterministic = work.obtain(DETERMINISTIC, inquiry)
    if not deterministic.solution.optimal:
        # A bound on its objective says nothing of what the right plan would cost in the scenarios.
        inquiry.fell_short("Without a proven deterministic plan, there is no figure.")
        return None
    sample = work.study.sample
    cost = float(sample.probability @ deterministic.costs(deterministic.outcomes(sample)))
    stochastic = work.obtain(STOCHASTIC, inquiry).optimum
    if stochastic.value is None:
        inquiry.fell_short("It has only a range.")
    return StochasticSolutionValue(
        deterministic_cost=cost,
        stochastic_cost=stochastic,
        saving=saving(Bracket(value=cost, low=cost, high=cost), stochastic),
    )
