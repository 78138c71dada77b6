"""Requests with known answers, and the files that are too large or not ours to commit."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
TUTORIAL = Path(__file__).parents[1] / "docs" / "tutorial"
OUTSIDE = Path(__file__).parents[2] / "shared"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def case_names(folder):
    return sorted(name for name in EXPECTED if name.startswith(folder + "/"))


def load_case(name):
    """The body of a case such as `small/newsvendor`."""
    return json.loads((CASES / f"{name}.json").read_text())


def outside_file(relative_path):
    """A file kept beside the checkout, such as `data/orlib/cap41.txt`; skips without it."""
    path = OUTSIDE / relative_path
    if not path.exists():
        pytest.skip(f"{relative_path} is not beside this checkout")
    return path
