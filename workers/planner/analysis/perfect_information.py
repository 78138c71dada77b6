"""The expected value of perfect information: what is lost by deciding before the demand is known.

Each scenario's own optimum lies between 0 and what the stochastic plan costs there. Solving
narrows that, roughly at first, and finely only if the answer is small enough to need it.
"""

import numpy as np

from schemas.analysis_result import Bracket, PerfectInformationValue
from workers.planner.analysis.groundwork import STOCHASTIC, Groundwork
from workers.planner.analysis.inquiry import Inquiry
from workers.planner.analysis.planned import saving
from workers.planner.sampling import subset

_ROUGH_GAP = 1e-2
_PRECISION = 0.01
"""The share of the answer that the scenarios' gaps may leave in doubt."""


def value_of_perfect_information(work: Groundwork, inquiry: Inquiry) -> PerfectInformationValue:
    study, stochastic = work.study, work.obtain(STOCHASTIC, inquiry)
    probability, finest = study.sample.probability, study.request.solver.relative_gap
    high = stochastic.costs(stochastic.outcomes(study.sample))
    low = np.zeros_like(high)

    def unsettled(gap: float) -> list[int]:
        # The slack is for rounding: the solver measured its gap on another sum of the same costs.
        return np.flatnonzero((probability > 0) & (high - low > (gap + 1e-12) * high)).tolist()

    def narrow(gap: float) -> None:
        for k in inquiry.steps(unsettled(gap)):
            foreseen = study.on(subset(study.sample, [k]))
            best = inquiry.solve(foreseen, STOCHASTIC, "perfect information", gap=gap)
            high[k] = min(high[k], best.objective)
            low[k] = min(high[k], max(low[k], best.bound))

    narrow(max(_ROUGH_GAP, finest))
    cost = float(probability @ high)
    needed = max(_PRECISION * (stochastic.objective - cost) / (cost or 1), finest)
    narrow(needed)

    cost, left = float(probability @ high), len(unsettled(needed))
    foresight = Bracket(value=None if left else cost, low=float(probability @ low), high=cost)
    if left or not stochastic.solution.optimal:
        count = np.count_nonzero(probability)
        inquiry.fell_short(
            f"It has only a range, from solving {count - left} of {count} scenarios."
        )
    return PerfectInformationValue(
        stochastic_cost=stochastic.optimum,
        perfect_information_cost=foresight,
        saving=saving(stochastic.optimum, foresight),
    )
