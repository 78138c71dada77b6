"""Depots, sites and the lanes between them."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.base import Amount, Count, Id, Model, Text
from schemas.entries import LongList


class Place(Model):
    id: Id
    """Unique among the depots, or among the sites."""
    name: Text | None = None
    """A name to show beside the id."""
    latitude: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    """Degrees north. Needed where freight is priced by distance."""
    longitude: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    """Degrees east. Needed where freight is priced by distance."""


class Storage(Model):
    """Lets a depot keep stock. All the capacity it buys is then produced, and shipped or held."""

    holding_cost: Amount | None = None
    """Cost of holding one unit at the depot for one period. 0 if left out."""
    holding_cost_by_period: LongList[Amount] | None = None
    """Instead of `holding_cost`: one number a period."""
    initial_inventory: Amount = 0
    """Stock at the depot before period 1. Requires `status: open`."""


class Depot(Place):
    """A place that can be opened to produce or procure, and ship."""

    status: Literal["candidate", "open", "closed"] = "candidate"
    """`candidate` leaves the choice to the plan; `open` and `closed` fix it."""
    opening_cost: Amount = 0
    """Paid once if the depot is open, also where `status` is `open`."""
    capacity_cost: Amount | None = None
    """Cost of one unit of capacity in one period. 0 if left out."""
    capacity_cost_by_period: LongList[Amount] | None = None
    """Instead of `capacity_cost`: one number a period."""
    max_capacity: Amount | None = None
    """The most capacity that can be bought in one period. This or its twin is required."""
    max_capacity_by_period: LongList[Amount] | None = None
    """Instead of `max_capacity`: one number a period."""
    resource_type: Id | None = None
    """What the depot supplies, such as `frozen`. Any type can meet demand."""
    storage: Storage | None = None
    """Without it, capacity that is not shipped in its period lapses."""


class Stocking(Model):
    """What a site starts with, and what stock and backlog cost there."""

    shortage_cost: Amount | None = None
    """Cost of one unit of demand waiting one period. A site requires this or its twin."""
    shortage_cost_by_period: LongList[Amount] | None = None
    """Instead of `shortage_cost`: one number a period."""
    holding_cost: Amount | None = None
    """Cost of holding one unit at the site for one period. A site's is 0 if left out."""
    holding_cost_by_period: LongList[Amount] | None = None
    """Instead of `holding_cost`: one number a period."""
    initial_inventory: Amount = 0
    """Stock at the site before period 1."""
    initial_backlog: Amount = 0
    """Demand already waiting before period 1."""
    incoming_by_period: LongList[Amount] | None = None
    """Goods already under way, by the period in which they arrive."""


class SiteResource(Stocking):
    """One resource type at a site. Its costs replace the site's; its quantities add to them."""

    resource_type: Id
    """The `resource_type` of some depot. Only this type can meet the backlog given here."""


class Site(Stocking, Place):
    """A place with demand."""

    by_resource_type: LongList[SiteResource] | None = None
    """Costs, stock and backlog that belong to one resource type."""


class Lane(Model):
    """A route from a depot to a site."""

    depot: Id
    """The id of a depot."""
    site: Id
    """The id of a site."""
    unit_cost: Amount | None = None
    """Cost of shipping one unit. This or its twin is required."""
    unit_cost_by_period: LongList[Amount] | None = None
    """Instead of `unit_cost`: one number for each period of sending."""
    lead_time: Count = 0
    """Whole periods between sending and arrival."""


class Freight(Model):
    """Prices each pair of a depot and a site that has no lane, with no lead time."""

    cost_per_unit: Amount = 0
    """Cost of shipping one unit, whatever the distance."""
    cost_per_unit_km: Amount = 0
    """Cost of shipping one unit one great-circle kilometre."""
