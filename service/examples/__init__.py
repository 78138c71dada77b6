"""Ready requests: the paper's two case studies, and a small example of each extension."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from schemas.request import SolveRequest
from service.examples import extensions, michigan, vaccines


class _Example(NamedTuple):
    summary: str
    build: Callable[[], SolveRequest]


_EXAMPLES = {
    **{
        f"vaccine-phase-{phase}{suffix}": _Example(
            vaccines.summary(phase, share), partial(vaccines.vaccine_request, phase, share)
        )
        for phase in vaccines.PHASES
        for suffix, share in (("", 1.0), ("-scarce", 0.1))
    },
    **{
        f"michigan-{month}-{rule}": _Example(
            michigan.summary(month, rule), partial(michigan.michigan_request, month, rule)
        )
        for month in michigan.WEEKLY_MEDIANS
        for rule in michigan.PENALTY_RULES
    },
    **{name: _Example(*example) for name, example in extensions.EXAMPLES.items()},
}


def example_names() -> list[str]:
    return list(_EXAMPLES)


def example_summary(name: str) -> str:
    """What the example shows, and which of its figures are assumed. `KeyError` if unknown."""
    return _EXAMPLES[name].summary


def load_example(name: str) -> SolveRequest:
    """A fresh copy of the example's request. `KeyError` if unknown."""
    return _EXAMPLES[name].build()
