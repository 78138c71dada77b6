"""The steps that every change of a job's status shares. The caller holds the job's lock."""

from typing import Any

from sqlalchemy import Connection, Row, update

from schemas.job import JobError, Status
from store import events, statistics
from store.database import now
from store.tables import jobs


def change(connection: Connection, job_id: str, **values: object) -> None:
    connection.execute(update(jobs).where(jobs.c.id == job_id), values)


def requeue(connection: Connection, job: Row[Any], reason: str, attempts: int) -> None:
    change(
        connection, job.id, status="queued", attempts=attempts, lease_ends_at=None, progress=None
    )
    events.log(connection, job.id, now(connection), "requeued", reason)


def end(
    connection: Connection, job: Row[Any], status: Status, error: JobError | None = None
) -> None:
    at = now(connection)
    failure = error.model_dump() if error else None
    change(connection, job.id, status=status, finished_at=at, lease_ends_at=None, error=failure)
    events.log(connection, job.id, at, status, error.message if error else None)
    started_at = job.started_at if job.status == "running" else at
    statistics.record(connection, "wait", status, started_at - job.created_at)
    statistics.record(connection, "run", status, at - started_at)
