"""A job, and the log of what happened to it."""

from datetime import datetime
from typing import Literal

from schemas.base import Model
from schemas.progress import Progress

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")


class JobError(Model):
    """Why a job failed."""

    code: str
    """A stable name for the cause, such as `empty_ambiguity_set` or `out_of_memory`."""
    message: str
    """What went wrong, and what to do about it."""


class Job(Model):
    """One request on its way to a result."""

    id: str
    """Names the job in every `/jobs/{id}` route."""
    name: str | None
    """The request's `name`."""
    status: Status
    """`succeeded`, `failed` and `cancelled` are final."""
    created_at: datetime
    """When the job was accepted."""
    started_at: datetime | None
    """When its latest attempt began."""
    finished_at: datetime | None
    """When it reached its final status."""
    attempts: int
    """How often it has been started, not counting attempts that a shutdown handed back."""
    stop_requested: bool
    """Whether it has been asked to end with the best plans so far."""
    progress: Progress | None
    """The latest news from the solver."""
    error: JobError | None
    """Why it failed, if it did."""


class JobPage(Model):
    """Jobs, newest first."""

    jobs: list[Job]
    """The jobs on this page."""
    next_cursor: str | None
    """Pass it as `cursor` for the next page. Null on the last one."""


class Event(Model):
    """One entry in a job's log."""

    number: int
    """Counts the job's events from 1, without gaps."""
    at: datetime
    """When it was recorded."""
    kind: str
    """`queued`, `started`, `progress`, `stop_requested`, `requeued`, or the final status."""
    message: str | None
    """The reason for a `requeued` or `failed` event."""
    progress: Progress | None
    """The news in a `progress` event."""


class EventPage(Model):
    """A stretch of a job's log, oldest first."""

    events: list[Event]
    """The events after the cursor."""
    next_cursor: int
    """Pass it as `cursor` to get only what has happened since."""
