"""The list of ready requests."""

from schemas.base import Model


class Example(Model):
    """A ready request."""

    name: str
    """`GET /examples/{name}` gives the request."""
    summary: str
    """What it shows, and which of its figures are assumed."""
