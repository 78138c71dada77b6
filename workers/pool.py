"""The runners of one process, and the sweeper that keeps jobs from being forgotten.

`surgeplan serve` on its own and `surgeplan worker` run the same pool. They differ only in what
tells it of a new job: the API directly, or a Celery message.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import structlog

from store import attempts, jobs, statistics
from store.database import Database, DatabaseUnavailableError
from workers.runner import Runner
from workers.settings import Settings

_SWEEP_SECONDS = 0.5

log = structlog.get_logger()


class Pool:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        self._closing = threading.Event()
        self._runners = [
            Runner(database, settings, self._closing) for _ in range(settings.concurrency)
        ]
        self._idle = list(self._runners)
        self._lock = threading.Lock()
        self._threads = ThreadPoolExecutor(settings.concurrency, thread_name_prefix="runner")
        self._sweeper = threading.Thread(target=self._sweep_until_closed, name="sweeper")
        self._warmed_up = False

    def start(self) -> None:
        self._sweeper.start()

    def work(self) -> None:
        """Run jobs in this thread until none is queued. Returns at once if no runner is idle."""
        with self._idle_runner() as runner:
            try:
                while runner and runner.run_next():
                    pass
            except DatabaseUnavailableError as error:
                log.warning("database unavailable", reason=str(error))
            except Exception:
                # The lease runs out, so the job in hand is retried like that of a dead worker.
                log.exception("runner raised an error")

    def wake(self) -> None:
        """Have an idle runner look at the queue, without waiting for it."""
        with self._lock:
            if self._idle and not self._closing.is_set():
                self._threads.submit(self.work)

    def has_warmed_up(self) -> bool:
        """Whether a solver process has got ready, at any time since the start."""
        self._warmed_up = self._warmed_up or any(runner.is_warm() for runner in self._runners)
        return self._warmed_up

    def hand_back(self) -> None:
        """Have the runners return their jobs to the queue and take no more. Does not wait."""
        self._closing.set()

    def close(self) -> None:
        with self._lock:
            self.hand_back()
        self._sweeper.join()
        self._threads.shutdown()

    @contextmanager
    def _idle_runner(self) -> Iterator[Runner | None]:
        with self._lock:
            runner = max(self._idle, key=Runner.is_warm, default=None)
            if runner:
                self._idle.remove(runner)
        try:
            yield runner
        finally:
            if runner:
                with self._lock:
                    self._idle.append(runner)

    def _sweep_until_closed(self) -> None:
        while not self._closing.is_set():
            try:
                self._sweep()
            except DatabaseUnavailableError as error:
                log.warning("database unavailable", reason=str(error))
                self._wait_out_the_outage()
            except Exception:
                log.exception("sweeper raised an error")
            self._closing.wait(_SWEEP_SECONDS)
        # Ending this thread would kill the solver processes that it started, mid-job.
        for runner in self._runners:
            runner.end_solver()

    def _sweep(self) -> None:
        # One process compiles the kernels; the others then find them in the cache.
        for runner in self._runners if self.has_warmed_up() else self._runners[:1]:
            runner.keep_warm()
        while job_id := attempts.expire_one(self._database):
            log.warning("lease ran out", job_id=job_id)
        # Finds the jobs whose message was lost or never sent, so none depends on the broker.
        for _ in range(min(statistics.load(self._database).queued, len(self._runners))):
            self.wake()
        days = self._settings.retention_days
        if days and (purged := jobs.purge(self._database, timedelta(days=days))):
            log.info("old jobs removed", jobs=purged)
        if self._settings.heartbeat_file:
            self._settings.heartbeat_file.touch()

    def _wait_out_the_outage(self) -> None:
        while not self._closing.wait(_SWEEP_SECONDS) and not self._database.is_up():
            pass
        # Nobody could renew a lease meanwhile. Give living runners the time to.
        self._closing.wait(self._settings.lease_seconds / 2)
