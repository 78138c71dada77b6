"""Where a running job stands."""

from schemas.base import Model


class Progress(Model):
    """The latest news from the solver."""

    plan: str | None = None
    """The label of the plan being worked on."""
    stage: str
    """What is being done, such as `sampling`, `solving` or `scoring`."""
    objective: float | None = None
    """The objective of the best plan so far."""
    bound: float | None = None
    """The best proven lower bound so far."""
    gap: float | None = None
    """`(objective - bound) / objective`."""
