"""Rules on the shape of lists, shared by the other checks."""

from collections.abc import Hashable, Iterable, Iterator, Sized

from schemas.base import Model
from schemas.faults import Fault, Path
from schemas.periodic import TWIN_SUFFIX


def check_length(path: Path, series: Sized | None, periods: int) -> Iterator[Fault]:
    if series is not None and len(series) != periods:
        yield Fault(path, f"Give one entry for each of the {periods} periods, not {len(series)}.")


def check_twins(model: Model, field: str, periods: int, required: bool = False) -> Iterator[Fault]:
    twin = field + TWIN_SUFFIX
    constant, series = getattr(model, field), getattr(model, twin)
    if constant is not None and series is not None:
        yield Fault((twin,), f"Give `{field}` or `{twin}`, not both.")
    elif constant is None and series is None and required:
        yield Fault((field,), f"Give `{field}`, or `{twin}` with one number a period.")
    else:
        yield from check_length((twin,), series, periods)


def repeats(keys: Iterable[Hashable]) -> Iterator[int]:
    """The position of each key that has come before."""
    seen: set[Hashable] = set()
    for position, key in enumerate(keys):
        if key in seen:
            yield position
        seen.add(key)
