"""The figures behind the metrics. They live in the database, so they cover every worker."""

from datetime import timedelta
from math import inf
from typing import Literal, NamedTuple

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects import postgresql, sqlite

from schemas.job import UNFINISHED, Status
from store.database import Database, now
from store.tables import jobs, timings

BUCKET_SECONDS = (0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 180, 600, 1800, 7200, inf)

Phase = Literal["wait", "run"]


class Timing(NamedTuple):
    """The finished jobs in one bucket of a histogram, without those of the buckets below."""

    phase: Phase
    outcome: Status
    up_to_seconds: float
    jobs: int
    seconds: float


class Load(NamedTuple):
    queued: int
    running: int
    oldest_queued_seconds: float


def record(connection: Connection, phase: Phase, outcome: Status, duration: timedelta) -> None:
    seconds = max(duration.total_seconds(), 0)
    bucket = next(bound for bound in BUCKET_SECONDS if seconds <= bound)
    insert = sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert
    connection.execute(
        insert(timings)
        .values(Timing(phase, outcome, bucket, 1, seconds)._asdict())
        .on_conflict_do_update(
            index_elements=timings.primary_key,
            set_={"jobs": timings.c.jobs + 1, "seconds": timings.c.seconds + seconds},
        )
    )


def recorded(database: Database) -> list[Timing]:
    with database.reading() as connection:
        return [Timing(*row) for row in connection.execute(select(timings))]


def load(database: Database) -> Load:
    queued = jobs.c.status == "queued"
    query = select(
        func.count().filter(queued),
        func.count().filter(~queued),
        func.min(jobs.c.created_at).filter(queued),
    ).where(jobs.c.status.in_(UNFINISHED))
    with database.reading() as connection:
        waiting, running, oldest = connection.execute(query).one()
        return Load(waiting, running, (now(connection) - oldest).total_seconds() if oldest else 0)
