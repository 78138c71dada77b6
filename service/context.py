"""The long-lived parts of a running service, as routes receive them."""

from typing import Annotated

from fastapi import Depends, Request
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from service.metrics import Metrics
from service.readers import Readers
from service.waiting import Watcher
from store.database import Database
from workers.celery_app import Broker
from workers.pool import Pool
from workers.settings import Settings


class Parts:
    """Making them starts nothing and connects to nothing."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings = settings
        self.database = database
        self.workers = (Broker if settings.broker_url else Pool)(database, settings)
        self.watcher = Watcher(database)
        self.metrics = Metrics(database)
        self.rates = FixedWindowRateLimiter(MemoryStorage())
        self.readers = Readers(settings)

    def wind_down(self) -> None:
        """Let go of what would hold up a shutdown: held answers and running jobs."""
        self.watcher.close()
        self.workers.wind_down()


async def _parts(request: Request) -> Parts:
    parts: Parts = request.app.state.parts
    return parts


PartsOfService = Annotated[Parts, Depends(_parts)]
