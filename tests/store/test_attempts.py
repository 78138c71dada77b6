from concurrent.futures import ThreadPoolExecutor

import pytest

from schemas.job import JobError
from schemas.progress import Progress
from store import attempts, events, jobs
from store.attempts import ClaimLostError
from tests.stored_jobs import EXPIRED, LEASE, finish_next, history, queue

CRASH = JobError(code="solver_crashed", message="It died.")
NEWS = [Progress(plan="robust", stage="solving", objective=2, bound=1, gap=0.5)]


def assert_writes_nothing(database, claim):
    before = jobs.get(database, "default", claim.job_id), history(database, claim.job_id)
    for write in (
        lambda: attempts.renew(database, claim, LEASE, NEWS),
        lambda: attempts.succeed(database, claim, b"stale", NEWS),
        lambda: attempts.fail(database, claim, CRASH),
        lambda: attempts.retry(database, claim, CRASH),
        lambda: attempts.hand_back(database, claim),
        lambda: attempts.stop_requested(database, claim),
    ):
        with pytest.raises(ClaimLostError):
            write()
    assert (jobs.get(database, "default", claim.job_id), history(database, claim.job_id)) == before


def test_each_job_goes_to_one_of_many_runners(database):
    queued = [queue(database) for _ in range(12)]
    with ThreadPoolExecutor(8) as runners:
        claims = list(runners.map(lambda _: attempts.claim_next(database, LEASE), range(20)))
    assert sorted(claim.job_id for claim in claims if claim) == sorted(queued)


def test_attempt_whose_lease_was_taken_writes_nothing(database):
    job_id = queue(database)
    stale = attempts.claim_next(database, EXPIRED)
    assert attempts.expire_one(database) == job_id
    assert_writes_nothing(database, stale)
    fresh = attempts.claim_next(database, LEASE)
    assert_writes_nothing(database, stale)
    attempts.succeed(database, fresh, b"fresh", [])
    assert_writes_nothing(database, fresh)
    assert jobs.document(database, job_id, "result") == b"fresh"


def test_attempt_at_a_cancelled_job_writes_nothing(database):
    job_id = queue(database)
    claim = attempts.claim_next(database, LEASE)
    jobs.cancel(database, job_id)
    assert_writes_nothing(database, claim)


def test_handing_back_returns_the_attempt_but_not_the_claim(database):
    job_id = queue(database)
    first = attempts.claim_next(database, LEASE)
    attempts.hand_back(database, first)
    attempts.claim_next(database, LEASE)
    assert jobs.get(database, "default", job_id).attempts == 1
    assert_writes_nothing(database, first)


def test_renewed_lease_is_not_taken(database):
    job_id = queue(database)
    attempts.renew(database, attempts.claim_next(database, EXPIRED), LEASE, NEWS)
    assert attempts.expire_one(database) is None
    assert jobs.get(database, "default", job_id).progress == NEWS[0]


def test_third_lost_lease_fails_the_job(database):
    job_id = queue(database)
    for _ in range(3):
        attempts.claim_next(database, EXPIRED)
        attempts.expire_one(database)
    job = jobs.get(database, "default", job_id)
    assert (job.status, job.attempts, job.error.code) == ("failed", 3, "worker_lost")
    assert attempts.claim_next(database, LEASE) is None


def test_tenants_take_turns_and_each_keeps_its_order(database):
    busy = [queue(database, "busy") for _ in range(4)]
    finish_next(database)
    late = [queue(database, "late") for _ in range(2)]
    order = [finish_next(database) for _ in range(5)]
    assert order == [late[0], busy[1], late[1], busy[2], busy[3]]


def test_tenant_with_a_running_job_yields_to_one_without(database):
    queue(database, "slow")
    attempts.claim_next(database, LEASE)
    queue(database, "slow")
    quick = [queue(database, "quick") for _ in range(2)]
    assert [finish_next(database), finish_next(database)] == quick


def test_full_log_still_takes_the_end_and_live_progress(database, monkeypatch):
    monkeypatch.setattr(events, "_MOST_EVENTS", 4)
    job_id = queue(database)
    attempts.succeed(database, attempts.claim_next(database, LEASE), b"{}", NEWS * 5)
    assert history(database, job_id) == ["queued", "started", "progress", "succeeded"]
    assert jobs.get(database, "default", job_id).progress == NEWS[0]
