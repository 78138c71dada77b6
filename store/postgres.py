"""Postgres connections that give up on a silent server, and hold no lock for a silent client."""

from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen

_CONNECT_SECONDS = 2
_ANSWER_SECONDS = 8
# Below the time allowed for an answer, so that waiting for a paused worker's lock is no outage.
_IDLE_TRANSACTION_SECONDS = 4

Answer = TypeVar("Answer")


class _ImpatientConnection(psycopg.Connection[Any]):
    """A frozen server still acknowledges packets, so neither TCP nor its own timeouts notice."""

    def wait(
        self, gen: PQGen[Answer], interval: float = 0.1, timeout: float | None = None
    ) -> Answer:
        try:
            return super().wait(gen, interval, timeout or _ANSWER_SECONDS)
        except psycopg.errors._WaitTimeout:
            self.close()
            raise psycopg.OperationalError(f"no answer in {_ANSWER_SECONDS} seconds") from None


def connect(options: dict[str, Any], patient: bool) -> psycopg.Connection[Any]:
    options = {"connect_timeout": _CONNECT_SECONDS, "autocommit": True} | options
    if patient:
        return psycopg.Connection.connect(**options)
    connection = _ImpatientConnection.connect(**options)
    connection.execute(f"SET idle_in_transaction_session_timeout = '{_IDLE_TRANSACTION_SECONDS}s'")
    return connection
