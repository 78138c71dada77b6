"""The pool in this process, with real solver processes."""

import json
import signal
from contextlib import contextmanager

import psutil
import pytest

from scripts.processes import wait_for
from store import jobs
from tests.deployments import long_request
from tests.stored_jobs import finish_next, history, queue
from workers.pool import Pool
from workers.settings import Settings


@contextmanager
def running(database, **settings):
    pool = Pool(database, Settings(concurrency=1, **settings))
    pool.start()
    try:
        yield
    finally:
        pool.close()


def queue_long_job(database):
    submission = jobs.Submission(None, json.dumps(long_request()).encode(), "digest")
    return jobs.submit(database, "default", submission, most_queued=10).id


def signal_solvers(how):
    for child in psutil.Process().children():
        try:
            if "workers.solver_main" in child.cmdline():
                child.send_signal(how)
        except psutil.NoSuchProcess:
            pass


def failed(database, job_id):
    job = jobs.get(database, "default", job_id)
    return job if job.status == "failed" else None


def test_job_over_the_memory_cap_fails_after_three_attempts(sqlite):
    job_id = queue_long_job(sqlite)
    with running(sqlite, memory_limit_mb=1, stall_seconds=0.3):
        job = wait_for(lambda: failed(sqlite, job_id))
    assert (job.attempts, job.error.code) == (3, "out_of_memory")
    assert "its 1 MB" in job.error.message


@pytest.mark.parametrize(
    ("how", "code"), [(signal.SIGKILL, "solver_crashed"), (signal.SIGSTOP, "solver_stalled")]
)
def test_jobs_whose_solver_keeps_dying_or_hanging_fail_in_turn(sqlite, how, code):
    queued = [queue_long_job(sqlite), queue_long_job(sqlite)]
    with running(sqlite, stall_seconds=0.1 if how == signal.SIGSTOP else 60):
        wait_for(lambda: signal_solvers(how) or failed(sqlite, queued[-1]))
    for job_id in queued:
        assert failed(sqlite, job_id).error.code == code
        assert history(sqlite, job_id).count("started") == 3


def test_sweeper_applies_the_retention_and_shows_that_it_lives(sqlite, tmp_path):
    queue(sqlite)
    finish_next(sqlite)
    with running(sqlite, retention_days=1e-9, heartbeat_file=tmp_path / "heartbeat"):
        wait_for((tmp_path / "heartbeat").exists)
    assert jobs.newest(sqlite, "default", 10) == []
