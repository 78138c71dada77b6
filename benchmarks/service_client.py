"""A lean HTTP client. The benchmark shares its cores with the service, and must not take them."""

import json
from http.client import HTTPConnection
from time import perf_counter
from typing import Any, Self
from urllib.parse import urlsplit

WAIT_SECONDS = 120


class Client:
    def __init__(self, url: str) -> None:
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=WAIT_SECONDS + 10)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def call(self, method: str, route: str, body: bytes | None = None, wait: bool = False) -> Any:
        headers = {"Content-Type": "application/json", "Prefer": f"wait={WAIT_SECONDS * wait}"}
        self._connection.request(method, route, body, headers)
        answer = self._connection.getresponse()
        content = answer.read()
        if answer.status >= 300:
            raise RuntimeError(f"{method} {route} gave {answer.status}: {content.decode()}")
        return json.loads(content)

    def milliseconds(self, method: str, route: str, body: bytes | None = None) -> float:
        began = perf_counter()
        self.call(method, route, body)
        return (perf_counter() - began) * 1000

    def submit(self, request: bytes) -> str:
        """The route of the new job."""
        return f"/jobs/{self.call('POST', '/solve', request)['id']}"
