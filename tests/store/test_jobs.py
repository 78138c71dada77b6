from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import func, select

from store import jobs, statistics
from store.tables import documents, events
from tests.stored_jobs import finish_next, queue


def test_simultaneous_posts_with_one_key_make_one_job(database):
    with ThreadPoolExecutor(10) as clients:
        ids = set(clients.map(lambda _: queue(database, key="k"), range(30)))
    assert [job.id for job in jobs.newest(database, "default", 100)] == list(ids)


def test_idempotency_key_belongs_to_its_tenant_and_its_request(database):
    assert queue(database, "north", key="k") != queue(database, "south", "other", key="k")
    with pytest.raises(jobs.KeyReusedError):
        queue(database, "north", "other", key="k")


def test_queue_limit_holds_under_simultaneous_posts_and_spares_others(database):
    first = queue(database, key="k")

    def post(_):
        with suppress(jobs.QueueFullError):
            queue(database, most_queued=5)

    with ThreadPoolExecutor(10) as clients:
        list(clients.map(post, range(30)))
    assert statistics.load(database).queued == 5
    assert queue(database, key="k", most_queued=5) == first
    assert queue(database, "other", most_queued=5)


def test_pages_hold_every_job_once_while_jobs_come_and_go(database):
    ids = [queue(database) for _ in range(5)]
    first_page = jobs.newest(database, "default", 2)
    last = first_page[-1]
    jobs.remove(database, last.id)
    queue(database)
    rest = jobs.newest(database, "default", 10, before=(last.created_at, last.id))
    assert [job.id for job in first_page + rest] == ids[::-1]


def test_times_are_in_utc(database):
    created_at = jobs.get(database, "default", queue(database)).created_at
    assert created_at.utcoffset() == timedelta(0)
    assert abs(created_at - datetime.now(UTC)) < timedelta(minutes=5)


def test_purge_removes_all_of_old_finished_jobs_but_their_count(database):
    queue(database)
    waiting = queue(database)
    finish_next(database)
    assert jobs.purge(database, timedelta(days=1)) == 0
    assert jobs.purge(database, timedelta(0)) == 1
    with database.reading() as connection:
        for table in (documents, events):
            assert connection.scalar(select(func.count()).where(table.c.job_id != waiting)) == 0
    assert [job.id for job in jobs.newest(database, "default", 10)] == [waiting]
    assert [row.jobs for row in statistics.recorded(database)] == [1, 1]
