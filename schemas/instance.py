"""The planning problem: a network, its limits and its demand."""

from typing import Annotated

from pydantic import Field

from schemas.base import WHOLE, Amount, Count, Model
from schemas.demand import Demand
from schemas.entries import LongList
from schemas.network import Depot, Freight, Lane, Site


class Equity(Model):
    """A penalty that grows with the square of each site's share of demand left unserved."""

    weight: Annotated[float, Field(strict=True, ge=0, le=1e6)]
    """At 1, leaving a site with nothing adds one mean shortage cost for each unit of its demand."""


class Instance(Model):
    """The network, its limits and its demand."""

    periods: Annotated[int, Field(strict=True, ge=1, le=1000), WHOLE]
    """The number of periods in the horizon."""
    supply_limit: Amount | None = None
    """The most capacity that all depots together can buy in one period."""
    supply_limit_by_period: LongList[Amount] | None = None
    """Instead of `supply_limit`: one number a period."""
    budget: Amount | None = None
    """The most that opening and capacity may cost together, existing depots included."""
    max_open_depots: Count | None = None
    """The most depots that may be open, existing ones included."""
    equity: Equity | None = None
    """Spreads a shortage over the sites."""
    depots: LongList[Depot] = Field(min_length=1)
    """Existing and candidate depots."""
    sites: LongList[Site] = Field(min_length=1)
    """The places with demand."""
    lanes: LongList[Lane] | None = None
    """Routes with a cost or a lead time of their own."""
    freight: Freight | None = None
    """Prices every pair that has no lane. Without it, no lane means no route."""
    demand: Demand
    """The forecast to plan on."""

    def resource_types(self) -> list[str | None]:
        """In order of first use. Depots that name no type share the type `None`."""
        return list(dict.fromkeys(depot.resource_type for depot in self.depots))
