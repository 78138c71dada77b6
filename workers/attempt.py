"""One attempt at a job: watch the solver, keep the lease, and store how it ended."""

import threading
from contextlib import suppress
from time import monotonic, sleep

import structlog

from schemas.job import JobError
from schemas.progress import Progress
from store import attempts, jobs
from store.attempts import Claim
from store.database import Database, DatabaseUnavailableError
from workers.messages import Began, Crashed, Outcome, Refused, Solve, Solved, Stop
from workers.settings import Settings
from workers.solver_process import SolverProcess

# How soon a cancel or a stop gets through, and a breach of the memory cap is noticed.
_BEAT_SECONDS = 0.2
# Each write of news waits for the disk, and on SQLite every poll waits with it.
_NEWS_SECONDS = 0.5

log = structlog.get_logger()


class Attempt:
    """Its methods raise `ClaimLostError` once the job is no longer this attempt's."""

    def __init__(
        self, claim: Claim, database: Database, settings: Settings, closing: threading.Event
    ) -> None:
        self._claim = claim
        self._database = database
        self._settings = settings
        self._closing = closing
        self._news: list[Progress] = []
        self._renewed_at = monotonic()
        self._stopping = False

    def solve(self, solver: SolverProcess) -> Outcome | None:
        """The solver's last word, or `None` if the worker is shut down first."""
        if (request := self._request()) is None:
            return None
        solver.send(Solve(self._claim.job_id, request, self._settings.threads))
        patience = self._settings.stall_seconds
        heard_at = beat_at = monotonic()
        while not self._closing.is_set():
            if monotonic() >= beat_at:
                if solver.megabytes() > self._settings.memory_limit_mb:
                    return _out_of_memory(self._settings.memory_limit_mb)
                # An outage is no reason to throw work away: the fence guards the final write.
                with suppress(DatabaseUnavailableError):
                    self._beat(solver)
                beat_at = monotonic() + _BEAT_SECONDS
            match solver.receive(timeout=max(beat_at - monotonic(), 0)):
                case Began(time_limit_seconds):
                    patience += time_limit_seconds
                    heard_at = monotonic()
                case Progress() as progress:
                    self._note(progress)
                    heard_at = monotonic()
                case Solved() | Refused() | Crashed() as outcome:
                    return outcome
                case None if monotonic() - heard_at > patience:
                    return _stalled(patience)
        return None

    def record(self, outcome: Outcome | None) -> None:
        """Store the outcome, waiting out an outage of the database unless the worker closes."""
        while True:
            try:
                return self._write(outcome)
            except DatabaseUnavailableError:
                if self._closing.is_set():
                    raise
                sleep(_BEAT_SECONDS)

    def _request(self) -> bytes | None:
        while not self._closing.is_set():
            try:
                return jobs.document(self._database, self._claim.job_id, "request")
            except DatabaseUnavailableError:
                sleep(_BEAT_SECONDS)
        return None

    def _note(self, progress: Progress) -> None:
        """Between two writes, keep only the latest news of each stage."""
        last = self._news[-1] if self._news else None
        if last and (last.plan, last.stage) == (progress.plan, progress.stage):
            self._news.pop()
        self._news.append(progress)

    def _beat(self, solver: SolverProcess) -> None:
        age = monotonic() - self._renewed_at
        if age > self._settings.lease_seconds / 4 or (self._news and age > _NEWS_SECONDS):
            attempts.renew(self._database, self._claim, self._settings.lease, self._news)
            self._news, self._renewed_at = [], monotonic()
        if attempts.stop_requested(self._database, self._claim) and not self._stopping:
            self._stopping = True
            solver.send(Stop())

    def _write(self, outcome: Outcome | None) -> None:
        match outcome:
            case Solved(result):
                attempts.succeed(self._database, self._claim, result, self._news)
                log.info("job succeeded")
            case Refused(error):
                attempts.fail(self._database, self._claim, error)
                log.info("job failed", code=error.code)
            case Crashed(error):
                attempts.retry(self._database, self._claim, error)
                log.warning("attempt failed", code=error.code, reason=error.message)
            case None:
                attempts.hand_back(self._database, self._claim)
                log.info("job handed back")


def _out_of_memory(limit: int) -> Crashed:
    message = (
        f"The solver needed more than its {limit:,} MB of memory. Use fewer scenarios or "
        "`method: decomposition`, or raise SURGEPLAN_MEMORY_LIMIT_MB."
    )
    return Crashed(JobError(code="out_of_memory", message=message))


def _stalled(seconds: float) -> Crashed:
    message = (
        f"The solver gave no sign of life for {seconds:,.0f} seconds, far past its time limit. "
        "If the problem is that large, raise SURGEPLAN_STALL_SECONDS."
    )
    return Crashed(JobError(code="solver_stalled", message=message))
