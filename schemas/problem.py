"""The body of every error."""

from pydantic import Field

from schemas.base import Model
from schemas.faults import FieldError


class Problem(Model):
    """An error, as RFC 9457 describes it."""

    type: str = "about:blank"
    """Always `about:blank`: tell errors apart by `code`."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    code: str = Field(examples=["invalid_request"])
    """A stable name for the cause."""
    detail: str
    """What went wrong, and what to do about it."""
    errors: list[FieldError] | None = None
    """In a 422: each thing to correct."""
    checks: dict[str, str] | None = None
    """From `/readyz`: the state of each part of the service."""
