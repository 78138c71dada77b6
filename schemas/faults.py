"""What is wrong with a request and where, in words that a planner can act on."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from schemas.base import Model
from schemas.periodic import PERIODIC_FIELDS, TWIN_SUFFIX

# One slip repeated in every scenario would otherwise give an answer larger than the request.
MOST_FAULTS = 200

_ACROSS_FIELDS = "inconsistent"

_ADVICE = {
    "missing": "This field is required.",
    "extra_forbidden": "There is no such field. Check its spelling, or remove it.",
    "float_type": "Give a number here, without quotes. A blank is not read as 0.",
    "int_type": "Give a whole number here, without quotes.",
    "string_type": "Give text here, in quotes.",
    "string_unicode": "This text holds half of a surrogate pair. Send it as valid Unicode.",
    "finite_number": "Give a finite number here, not NaN or infinity.",
    "greater_than_equal": "Give a number that is at least {ge:g}.",
    "greater_than": "Give a number above {gt:g}.",
    "less_than_equal": "Give a number that is at most {le:g}.",
    "less_than": "Give a number below {lt:g}.",
    "too_short": "This list needs at least {min_length}, and has {actual_length}.",
    "model_type": "Give an object here.",
    "model_attributes_type": "Give an object here.",
    "union_tag_not_found": "Add the field `kind`, to say which sort of object this is.",
    "union_tag_invalid": "Set `kind` to one of {expected_tags}.",
    "value_error": "{error}",
}

Path = tuple[str | int, ...]


class Fault(NamedTuple):
    path: Path
    detail: str


class FieldError(Model):
    """One thing to correct in a request."""

    pointer: str
    """A JSON pointer (RFC 6901) into the body as sent."""
    detail: str
    """What is wrong there, and what to do about it."""


def under(prefix: Path, faults: Iterable[Fault]) -> Iterator[Fault]:
    """The faults of a part, placed within its whole."""
    return (Fault(prefix + fault.path, fault.detail) for fault in faults)


def refuse(*checks: Iterable[Fault]) -> None:
    """Raise what the checks find, all at once and each at its own place."""
    errors = [
        InitErrorDetails(
            type=PydanticCustomError(_ACROSS_FIELDS, "{detail}", {"detail": fault.detail}),
            loc=fault.path,
            input=None,
        )
        for fault in islice(chain(*checks), MOST_FAULTS)
    ]
    if errors:
        raise ValidationError.from_exception_data("request", errors)


def field_errors(error: ValidationError, body: object) -> list[FieldError]:
    """Pydantic's findings about `body`, as pointers and advice."""
    findings = error.errors(include_url=False, include_input=False)[:MOST_FAULTS]
    return [
        FieldError(pointer=pointer(_path(finding, body)), detail=_advice(finding))
        for finding in findings
    ]


def pointer(path: Path) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def _advice(finding: ErrorDetails) -> str:
    field = str(finding["loc"][-1]) if finding["loc"] else ""
    if finding["type"] == "float_type" and field in PERIODIC_FIELDS:
        return f"Give a number here, without quotes, or a list under `{field}{TWIN_SUFFIX}`."
    if template := _ADVICE.get(finding["type"]):
        return template.format(**finding.get("ctx", {}))
    return finding["msg"].removesuffix(".") + "."


def _path(finding: ErrorDetails, body: object) -> Path:
    """Drop the steps that pydantic adds and the body lacks: a union's tag, and `[key]`."""
    if finding["type"] == _ACROSS_FIELDS:
        return finding["loc"]
    path: list[str | int] = []
    here, tag_passed = body, False
    for step in finding["loc"]:
        if isinstance(here, dict) and here.get("kind") == step and not tag_passed:
            tag_passed = True
        elif step != "[key]":
            path.append(step)
            here, tag_passed = _child(here, step), False
    return tuple(path)


def _child(parent: object, step: str | int) -> object:
    if isinstance(parent, dict):
        return parent.get(step)
    return parent[step] if isinstance(parent, list) and isinstance(step, int) else None
