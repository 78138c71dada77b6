"""COVID-19 vaccines for the ten US health regions: section 5.1 of Basciftci, Yu and Shen."""

from typing import NamedTuple

from schemas.demand import UniformDemand
from schemas.instance import Instance
from schemas.network import Depot, Freight, Site
from schemas.request import SolveRequest


class Phase(NamedTuple):
    periods: int
    share_of_adults: float
    doses_per_depot_day: int


class Region(NamedTuple):
    city: str
    latitude: float
    longitude: float
    adults: int
    least_acceptance: float
    most_acceptance: float


PHASES = {
    1: Phase(2, 0.0618, 500_000),
    2: Phase(4, 0.4197, 750_000),
    3: Phase(6, 0.5185, 1_000_000),
}

# Adults are the US Census Bureau's 2019 estimates, which give the paper's table of mean demand.
_REGIONS = {
    "Region 1": Region("Boston", 42.3601, -71.0589, 11_942_228, 0.5902, 0.7709),
    "Region 2": Region("New York City", 40.7128, -74.0060, 24_989_837, 0.3173, 0.5455),
    "Region 3": Region("Philadelphia", 39.9526, -75.1652, 24_333_393, 0.6439, 0.7970),
    "Region 4": Region("Atlanta", 33.7490, -84.3880, 52_462_620, 0.5085, 0.6866),
    "Region 5": Region("Chicago", 41.8781, -87.6298, 40_864_508, 0.2239, 0.5587),
    "Region 6": Region("Dallas", 32.7767, -96.7970, 32_100_608, 0.6895, 0.7989),
    "Region 7": Region("Kansas City", 39.1141, -94.6275, 10_866_470, 0.5486, 0.8959),
    "Region 8": Region("Denver", 39.7392, -104.9903, 9_308_655, 0.6529, 0.9471),
    "Region 9": Region("San Francisco", 37.7749, -122.4194, 39_759_584, 0.5847, 0.7674),
    "Region 10": Region("Seattle", 47.6062, -122.3321, 11_193_433, 0.6099, 0.7901),
}
_EXISTING_DEPOTS = {
    "Kalamazoo": (42.2917, -85.5872),
    "Pleasant Prairie": (42.5531, -87.9334),
    "Bloomington": (39.1653, -86.5264),
    "Norwood": (42.1945, -71.1995),
    "Saint Louis": (38.6270, -90.1994),
}
_DAYS_PER_PERIOD = 14
_DOSES_PER_ADULT = 2
# $3 a mile for a truck of 230,400 doses.
_COST_PER_DOSE_KM = 8.091e-6

# Not published: inferred from the paper's cost tables.
_RENT_PER_PERIOD = {"open": 3_000, "candidate": 3_700}
_HANDLING_COST = 0.001


def summary(phase: int, supply_share: float) -> str:
    return (
        f"The paper's US vaccine case, phase {phase}: 15 depots, 10 regions and "
        f"{PHASES[phase].periods} two-week periods, at {supply_share:.0%} of full supply. "
        "Rents and the handling cost are assumed; the rest is published."
    )


def vaccine_request(phase: int, supply_share: float = 1) -> SolveRequest:
    """`supply_share` is the part of all depots' capacity that can be bought in a period."""
    periods, _, daily_doses = PHASES[phase]
    capacity = daily_doses * _DAYS_PER_PERIOD
    depots = _depots(periods, capacity)
    scarcity = "" if supply_share == 1 else f", {supply_share:.0%} supply"
    return SolveRequest(
        name=f"US vaccines, phase {phase}{scarcity}",
        instance=Instance(
            periods=periods,
            supply_limit=round(supply_share * capacity * len(depots)),
            depots=depots,
            sites=[_site(name, region) for name, region in _REGIONS.items()],
            freight=Freight(cost_per_unit=_HANDLING_COST, cost_per_unit_km=_COST_PER_DOSE_KM),
            demand=_demand(PHASES[phase]),
        ),
    )


def _depots(periods: int, capacity: int) -> list[Depot]:
    cities = {region.city: (region.latitude, region.longitude) for region in _REGIONS.values()}
    return [
        Depot(
            id=city,
            latitude=latitude,
            longitude=longitude,
            status=(status := "open" if city in _EXISTING_DEPOTS else "candidate"),
            opening_cost=_RENT_PER_PERIOD[status] * periods,
            capacity_cost=25,
            max_capacity=capacity,
        )
        for city, (latitude, longitude) in (_EXISTING_DEPOTS | cities).items()
    ]


def _site(name: str, region: Region) -> Site:
    return Site(
        id=name,
        name=region.city,
        latitude=region.latitude,
        longitude=region.longitude,
        shortage_cost=100,
        holding_cost=0.00008,
    )


def _demand(phase: Phase) -> UniformDemand:
    def doses(adults: int, acceptance: float) -> list[float]:
        total = adults * acceptance * phase.share_of_adults * _DOSES_PER_ADULT
        return [round(total / phase.periods)] * phase.periods

    return UniformDemand(
        kind="uniform",
        low={name: doses(r.adults, r.least_acceptance) for name, r in _REGIONS.items()},
        high={name: doses(r.adults, r.most_acceptance) for name, r in _REGIONS.items()},
    )
