"""The body of `POST /solve`."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.analysis import AnalysisOptions
from schemas.approaches import Approach, DeterministicApproach, RobustApproach, StochasticApproach
from schemas.base import WHOLE, Count, Fraction, Model, PositiveCount, Text
from schemas.checks.analysis import check_analysis
from schemas.checks.approaches import check_approaches
from schemas.checks.demand import check_demand
from schemas.checks.network import check_network
from schemas.demand import Demand
from schemas.faults import refuse, under
from schemas.instance import Instance

Method = Literal["decomposition", "extensive"]
Backend = Literal["scip", "highs"]


class Sampling(Model):
    """How scenarios are drawn from a distribution. Explicit scenarios are used as they are."""

    seed: Annotated[int, Field(strict=True, ge=0, le=2**53 - 1), WHOLE] = 0
    """One seed gives one set of draws."""
    in_sample: PositiveCount = 100
    """The number of scenarios to plan on."""
    out_of_sample: Count = 1000
    """The number of fresh scenarios to score each plan on. 0 skips that."""


class Evaluation(Model):
    """The demand that plans are scored on, where it is not the forecast itself."""

    demand: Demand | None = None
    """Another distribution, or held-out scenarios."""
    scale: Annotated[float, Field(strict=True, ge=0, le=1000)] = 1
    """Multiplies the out-of-sample demand: 1.01 asks what happens if it is 1% higher."""


class SolverOptions(Model):
    """How hard to solve, and with what."""

    relative_gap: Fraction = 1e-5
    """A plan is `optimal` once `(objective - bound) / objective` is at most this."""
    time_limit_seconds: Annotated[float, Field(strict=True, gt=0, le=604_800)] = 60
    """For each plan. When it runs out, the best plan so far is returned as `feasible`."""
    method: Literal["auto", "decomposition", "extensive"] = "auto"
    """`extensive` is the paper's model, `decomposition` the fast path, which `auto` picks."""
    backend: Backend = "scip"
    """The solver of mixed-integer programs. If it fails, the other one is tried."""


def _three_approaches() -> list[Approach]:
    return [
        DeterministicApproach(kind="deterministic"),
        StochasticApproach(kind="stochastic"),
        RobustApproach(kind="robust"),
    ]


class SolveRequest(Model):
    """A planning problem, and the ways to plan for it."""

    name: Text | None = None
    """A name to find the job by."""
    instance: Instance
    """The network, its limits and its demand."""
    approaches: list[Approach] = Field(
        default_factory=_three_approaches, min_length=1, max_length=100
    )
    """One plan is made for each. Deterministic, stochastic and robust if left out."""
    sampling: Sampling = Field(default_factory=Sampling)
    """How scenarios are drawn."""
    evaluation: Evaluation = Field(default_factory=Evaluation)
    """The demand that plans are scored on."""
    solver: SolverOptions = Field(default_factory=SolverOptions)
    """How hard to solve, and with what."""
    analysis: AnalysisOptions | None = None
    """How far to trust the plans: further questions to answer in the same job."""

    @model_validator(mode="after")
    def _check_across_fields(self) -> Self:
        instance = self.instance
        refuse(
            under(("instance",), check_network(instance)),
            under(("instance", "demand"), check_demand(instance.demand, instance)),
            under(("evaluation", "demand"), check_demand(self.evaluation.demand, instance)),
            under(("approaches",), check_approaches(self.approaches, instance)),
            check_analysis(self),
        )
        return self

    def labels(self) -> list[str]:
        """The label of each approach's plan."""
        seen: Counter[str] = Counter(
            approach.label for approach in self.approaches if approach.label
        )
        labels = []
        for approach in self.approaches:
            if approach.label:
                labels.append(approach.label)
                continue
            seen[approach.kind] += 1
            number = seen[approach.kind]
            labels.append(approach.kind if number == 1 else f"{approach.kind} {number}")
        return labels
