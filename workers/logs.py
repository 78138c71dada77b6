"""Logs on standard error: one JSON object a line, or plain lines on a terminal."""

import logging
import re
import sys

import structlog
from structlog.typing import EventDict, Processor

from store.keys import KEY_PATTERN
from workers.settings import Settings

_PASSWORD_IN_URL = r"(?<=:)[^\s/@:]+(?=@)"
_TALKATIVE_LIBRARIES = ("alembic", "celery", "kombu", "numba", "redis", "uvicorn")


def configure_logs(settings: Settings) -> None:
    """Send the libraries' logs and our own through one formatter, which removes secrets."""
    context: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
    ]
    structlog.configure(
        processors=[*context, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.make_filtering_bound_logger(settings.log_level),
    )
    renderer: Processor = (
        structlog.dev.ConsoleRenderer(
            exception_formatter=structlog.dev.plain_traceback, repr_native_str=True
        )
        if sys.stderr.isatty()
        else structlog.processors.JSONRenderer()
    )
    handler = logging.StreamHandler()
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=context,
            processors=[
                structlog.stdlib.ProcessorFormatter.remove_processors_meta,
                structlog.processors.format_exc_info,
                _without_secrets(settings.passwords()),
                renderer,
            ],
        )
    )
    logging.basicConfig(handlers=[handler], level=settings.log_level.upper(), force=True)
    logging.captureWarnings(True)
    for library in _TALKATIVE_LIBRARIES:
        logging.getLogger(library).setLevel(max(logging.WARNING, logging.root.level))


def _without_secrets(passwords: set[str]) -> Processor:
    secret = re.compile(
        "|".join([KEY_PATTERN.pattern, _PASSWORD_IN_URL, *map(re.escape, passwords)])
    )

    def redact(_logger: object, _method: str, entry: EventDict) -> EventDict:
        return {
            field: secret.sub("***", value) if isinstance(value, str) else value
            for field, value in entry.items()
        }

    return redact
