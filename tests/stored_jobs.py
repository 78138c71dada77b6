"""Jobs put straight into a database, for tests that need no solver."""

from datetime import timedelta

from store import attempts, events, jobs

LEASE = timedelta(minutes=5)
EXPIRED = timedelta(seconds=-1)


def queue(database, tenant="default", digest="digest", most_queued=100, key=None):
    submission = jobs.Submission("a job", b"{}", digest)
    job = jobs.submit(database, tenant, submission, most_queued=most_queued, idempotency_key=key)
    return job.id


def finish_next(database, result=b"{}"):
    claim = attempts.claim_next(database, LEASE)
    attempts.succeed(database, claim, result, [])
    return claim.job_id


def history(database, job_id):
    return [event.kind for event in events.after(database, job_id, 0, 100)]
