"""Long lists and tables that are cheap to refuse, and still report every one of a few slips.

Pydantic reports either the first fault of a list or all of them, and millions take gigabytes.
"""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Annotated, TypeVar

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic_core import ErrorDetails, InitErrorDetails

from schemas.base import Id
from schemas.faults import MOST_FAULTS

Entry = TypeVar("Entry")


def _look_further(entries: object, validate: ValidatorFunctionWrapHandler) -> object:
    try:
        return validate(entries)
    except ValidationError as error:
        first = error.errors(include_url=False)
        if not (first[0]["loc"] and isinstance(entries, list | dict)):
            raise
        later = _faults_after(first[-1]["loc"][0], entries, validate)
        faults = [
            InitErrorDetails(type=f["type"], loc=f["loc"], input=f["input"], ctx=f.get("ctx", {}))
            for f in islice(chain(first, later), MOST_FAULTS)
        ]
        raise ValidationError.from_exception_data(error.title, faults) from None


def _faults_after(
    start: str | int,
    entries: list[object] | dict[object, object],
    validate: ValidatorFunctionWrapHandler,
) -> Iterator[ErrorDetails]:
    """Tries the entries one at a time, so that the search can end at any of them."""
    is_table = isinstance(entries, dict)
    pairs = iter(entries.items()) if isinstance(entries, dict) else enumerate(entries)
    next((step for step, _ in pairs if step == start), None)
    for step, entry in pairs:
        try:
            validate({step: entry} if is_table else [entry])
        except ValidationError as error:
            for fault in error.errors(include_url=False):
                if fault["loc"]:  # Otherwise it only says that one entry is too few.
                    fault["loc"] = (step if isinstance(step, int) else str(step), *fault["loc"][1:])
                    yield fault


LongList = Annotated[list[Entry], Field(fail_fast=True), WrapValidator(_look_further)]
ById = Annotated[dict[Id, Entry], Field(fail_fast=True), WrapValidator(_look_further)]
