"""What a client of one OpenAPI document would trip over in a later one.

General diff tools pass the removal of an optional field. Here that breaks a client, because
requests may hold no unknown field, and because answers are promised to keep theirs.
"""

from collections.abc import Iterator
from math import inf
from typing import Any

Node = dict[str, Any]

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
# An answer that repeats a request holds only what its client sent, whatever else becomes possible.
_ECHO = "#/components/schemas/SolveRequest"
_STORED = "GET /jobs/{id}/result 200"


def breaking_changes(old: Node, new: Node) -> Iterator[str]:
    comparison = _Comparison(old, new)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            place = f"{method.upper()} {path}"
            if after := new["paths"].get(path, {}).get(method):
                yield from comparison.operation(place, before, after)
            else:
                yield f"{place} is gone"


class _Comparison:
    def __init__(self, old: Node, new: Node) -> None:
        self._old_schemas = old["components"]["schemas"]
        self._new_schemas = new["components"]["schemas"]

    def operation(self, place: str, before: Node, after: Node) -> Iterator[str]:
        if before["operationId"] != after["operationId"]:
            yield f"{place} has another operation id"
        if "security" in after and "security" not in before:
            yield f"{place} now needs a key"
        yield from self._schema(place, _inputs(before), _inputs(after), sent=True)
        answers = _answers(after)
        for name, schema in _answers(before).items():
            if name not in answers:
                yield f"{place} no longer answers {name}"
            else:
                yield from self._schema(f"{place} {name}", schema, answers[name], sent=False)

    def _schema(self, place: str, before: Node, after: Node, sent: bool) -> Iterator[str]:
        """What a client sends may only widen, and what it is answered may only narrow."""
        if not sent and before.get("$ref") == after.get("$ref") == _ECHO:
            return
        olds, news = _forms(before, self._old_schemas), _forms(after, self._new_schemas)
        if sent and "default" in before and before["default"] != after.get("default"):
            yield f"{place} has another default"
        for form in sorted(olds.keys() - news.keys() if sent else news.keys() - olds.keys()):
            yield f"{place} {'can no longer' if sent else 'can now'} be {form}"
        for form in sorted(olds.keys() & news.keys()):
            old, new = olds[form], news[form]
            if sent:
                yield from (f"{place} has a tighter {limit}" for limit in _tightened(old, new))
            yield from self._members(place, old, new, sent)

    def _members(self, place: str, old: Node, new: Node, sent: bool) -> Iterator[str]:
        was, now = set(old.get("required", [])), set(new.get("required", []))
        for name in sorted(now - was if sent else was - now):
            yield f"{place}/{name} is {'now required' if sent else 'no longer always there'}"
        if place.startswith(_STORED):
            for name in sorted(now - was):
                yield f"{place}/{name} needs a default, since stored results lack it"
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self._schema(f"{place}/{name}", field, new["properties"][name], sent)
            else:
                yield f"{place}/{name} is gone"
        for member in ("items", "additionalProperties", "propertyNames"):
            if isinstance(old.get(member), dict) and isinstance(new.get(member), dict):
                yield from self._schema(f"{place}/*", old[member], new[member], sent)


def _forms(schema: Node, schemas: Node) -> dict[str, Node]:
    """The alternatives that a schema allows, by type, listed value or `kind`."""
    if "$ref" in schema:
        return _forms(schemas[schema["$ref"].rpartition("/")[2]], schemas)
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return {form: node for choice in choices for form, node in _forms(choice, schemas).items()}
    if values := [schema["const"]] if "const" in schema else schema.get("enum"):
        return {repr(value): schema for value in values}
    kind = schema.get("properties", {}).get("kind", {}).get("const")
    return {f"of kind {kind}" if kind else schema.get("type", "anything"): schema}


def _tightened(old: Node, new: Node) -> Iterator[str]:
    yield from (limit for limit in _FLOORS if new.get(limit, -inf) > old.get(limit, -inf))
    yield from (limit for limit in _CEILINGS if new.get(limit, inf) < old.get(limit, inf))
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "pattern"


def _inputs(operation: Node) -> Node:
    """An operation's parameters and body, as the fields of one object."""
    parameters = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", [])}
    body = operation.get("requestBody", {})
    return {
        "properties": {
            name: part["schema"] for name, part in (parameters | body.get("content", {})).items()
        },
        "required": [name for name, part in parameters.items() if part.get("required")]
        + ["body"] * body.get("required", False),
    }


def _answers(operation: Node) -> Node:
    return {
        f"{status} {media_type}".strip(): media.get("schema", {})
        for status, response in operation["responses"].items()
        for media_type, media in response.get("content", {"": {}}).items()
    }
