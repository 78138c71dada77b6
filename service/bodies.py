"""Takes in the JSON body of a request without stalling the other requests."""

from email.message import Message
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any

from anyio import to_process, to_thread
from fastapi import Depends, Request

from service.context import Parts, PartsOfService
from service.intake import Admitted, admit
from service.refusal import RefusalError

# Validation holds the interpreter's lock, so a large body needs a process, not a thread.
_LARGEST_READ_HERE = 128 * 2**10
_LARGEST_HELD_IN_MEMORY = 2**20

EXAMPLE_REQUEST = {
    "name": "One depot and one clinic",
    "instance": {
        "periods": 2,
        "depots": [{"id": "depot", "opening_cost": 500, "capacity_cost": 4, "max_capacity": 900}],
        "sites": [{"id": "clinic", "shortage_cost": 20, "holding_cost": 1}],
        "lanes": [{"depot": "depot", "site": "clinic", "unit_cost": 2}],
        "demand": {
            "kind": "uniform",
            "low": {"clinic": [100, 200]},
            "high": {"clinic": [300, 600]},
        },
    },
}

SOLVE_REQUEST_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {
                "schema": {"$ref": "#/components/schemas/SolveRequest"},
                "example": EXAMPLE_REQUEST,
            }
        },
    }
}
"""The `openapi_extra` of a route that takes an `AdmittedRequest`."""


async def _admitted(request: Request, parts: PartsOfService) -> Admitted:
    charset = _charset_of_json(request.headers.get("content-type", ""))
    content = await _content(request)
    if len(content) <= _LARGEST_READ_HERE:
        return await to_thread.run_sync(admit, content, charset, parts.settings)
    return await to_process.run_sync(admit, content, charset, parts.settings, limiter=parts.readers)


AdmittedRequest = Annotated[Admitted, Depends(_admitted)]


async def start_reader(parts: Parts) -> None:
    """Start a helper process and have it load the schemas, before the first large body comes."""
    await to_process.run_sync(callable, admit, limiter=parts.readers)


def _charset_of_json(content_type: str) -> str | None:
    header = Message()
    header["content-type"] = content_type
    media_type = header.get_content_type()
    if media_type != "application/json" and not media_type.endswith("+json"):
        sent = repr(content_type[:100]) if content_type else "missing"
        raise RefusalError(
            415,
            "unsupported_media_type",
            f"The content type is {sent}. Send JSON, with `Content-Type: application/json`.",
        )
    return header.get_content_charset()


async def _content(request: Request) -> bytes:
    # A chunked body shows only at its end whether it is within the limit.
    with SpooledTemporaryFile(_LARGEST_HELD_IN_MEMORY) as spool:
        async for chunk in request.stream():
            spool.write(chunk)
        spool.seek(0)
        return await to_thread.run_sync(spool.read)
