from copy import deepcopy

import pytest

from scripts.breaking_changes import breaking_changes
from scripts.write_openapi import current_document

DOCUMENT = current_document()
GONE = object()
TEXT = {"type": "string"}


def changes(place, value):
    """What breaks if the document has `value` at `place`, which starts at a path or a schema."""
    document = deepcopy(DOCUMENT)
    node = document["paths"] if place.startswith("/") else document["components"]["schemas"]
    *steps, last = (int(step) if step.isdigit() else step for step in place.split())
    for step in steps:
        node = node[step]
    if value is GONE:
        del node[last]
    else:
        node[last] = value
    return list(breaking_changes(DOCUMENT, document))


@pytest.mark.parametrize(
    ("place", "value", "report"),
    [
        ("/validate", GONE, "POST /validate is gone"),
        ("/validate post operationId", "check", "another operation id"),
        ("/jobs get parameters 0", GONE, "query status is gone"),
        ("/jobs get parameters 0 required", True, "now required"),
        ("/examples get security", [{"key": []}], "needs a key"),
        ("/solve post responses", {}, "no longer answers 202"),
        ("NormalDemand properties site_correlation", GONE, "site_correlation is gone"),
        ("Lane required", ["depot", "site", "lead_time"], "lead_time is now required"),
        ("Depot properties status enum", ["candidate", "open"], "can no longer be 'closed'"),
        ("Instance properties demand oneOf 0", GONE, "can no longer be of kind scenarios"),
        ("Sampling properties in_sample maximum", 500, "tighter maximum"),
        ("Sampling properties in_sample default", 50, "another default"),
        ("Progress properties gap", GONE, "progress/gap is gone"),
        ("Job required", ["id"], "status is no longer always there"),
        ("Notice required", ["code", "message", "colour"], "stored results lack it"),
        ("Job properties attempts", TEXT, "can now be string"),
        ("Job properties id", {"anyOf": [TEXT, {"type": "null"}]}, "can now be null"),
    ],
)
def test_change_that_breaks_a_client_is_reported(place, value, report):
    assert any(report in change for change in changes(place, value))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("/new", DOCUMENT["paths"]["/validate"]),
        ("Depot properties colour", TEXT),
        ("Job properties colour", TEXT),
        ("Job description", "Other words."),
        ("Depot properties status enum", ["candidate", "open", "closed", "planned"]),
        ("KlAmbiguity required", ["kind"]),
        ("Sampling properties in_sample maximum", 10**9),
    ],
)
def test_addition_passes(place, value):
    assert changes(place, value) == []
