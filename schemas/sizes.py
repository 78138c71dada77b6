"""How large a problem is, counted without building it."""

from typing import Self

from schemas.base import Model
from schemas.demand import Demand, ScenarioDemand
from schemas.request import SolveRequest
from schemas.result import Notice


class Sizes(Model):
    """The dimensions of a problem after sampling."""

    depots: int
    """Existing, candidate and closed."""
    sites: int
    """The places with demand."""
    periods: int
    """The length of the horizon."""
    resource_types: int
    """1 where the depots name none."""
    lanes: int
    """Pairs of a depot and a site with a route, those priced by `freight` included."""
    in_sample: int
    """The scenarios that plans are made for."""
    out_of_sample: int
    """The scenarios that plans are scored on."""
    demand_values: int
    """Sites times periods times all scenarios."""
    shipment_variables: int
    """Lanes times periods; under `method: extensive`, times the in-sample scenarios too."""

    @classmethod
    def of(cls, request: SolveRequest) -> Self:
        instance, sampling = request.instance, request.sampling
        depots, sites = len(instance.depots), len(instance.sites)
        lanes = depots * sites if instance.freight else len(instance.lanes or [])
        in_sample = _scenarios(instance.demand, sampling.in_sample)
        if request.evaluation.demand is None and isinstance(instance.demand, ScenarioDemand):
            out_of_sample = 0
        else:
            out_of_sample = _scenarios(request.evaluation.demand, sampling.out_of_sample)
        copies = in_sample if request.solver.method == "extensive" else 1
        return cls(
            depots=depots,
            sites=sites,
            periods=instance.periods,
            resource_types=len(instance.resource_types()),
            lanes=lanes,
            in_sample=in_sample,
            out_of_sample=out_of_sample,
            demand_values=sites * instance.periods * (in_sample + out_of_sample),
            shipment_variables=lanes * instance.periods * copies,
        )


def _scenarios(demand: Demand | None, draws: int) -> int:
    return len(demand.scenarios) if isinstance(demand, ScenarioDemand) else draws


class Validation(Model):
    """What is known of a valid request before it is solved."""

    sizes: Sizes
    """How large the problem is."""
    warnings: list[Notice]
    """What looks unintended."""
