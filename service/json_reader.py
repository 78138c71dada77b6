"""Reads JSON as Windows tools save it too, and refuses what has more than one meaning."""

import json
import re
from collections.abc import Iterator

from schemas.checks.shapes import repeats
from schemas.faults import Fault, Path, pointer, under
from service.refusal import RefusalError

_SURROGATE = re.compile(r"[\ud800-\udfff]")
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_LAST_SCRAP = re.compile(r"[-+.eE]*|tr?u?|fa?l?s?|nu?l?")
_LEGACY_CHARSETS = {"iso-8859-1", "iso-8859-15", "windows-1250", "windows-1251", "windows-1252"}
_HALF_A_PAIR = "holds a lone surrogate, half of a Unicode pair. Send the whole character."


class _Ambiguous(dict[str, object]):
    """An object in which a key came twice."""

    repeated: str


def decode(content: bytes, charset: str | None = None) -> str:
    """UTF-8, -16 or -32 by the first bytes. A legacy code page only where `charset` names it."""
    encoding: str = json.detect_encoding(content)
    if encoding == "utf-8" and charset in _LEGACY_CHARSETS:
        encoding = charset
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise _refusal(
            f"The text is not valid {encoding.removesuffix('-sig').upper()}: line {line} has the "
            f"byte 0x{error.object[error.start]:02X} ({error.reason}). Save it as UTF-8."
        ) from None


def parse(text: str) -> object:
    """NaN and infinities pass here, so that validation can refuse them at their field."""
    suspect = _ESCAPED_SURROGATE.search(text) is not None

    def build(pairs: list[tuple[str, object]]) -> dict[str, object]:
        nonlocal suspect
        built = dict(pairs)
        if len(built) < len(pairs):
            suspect = True
            built = _Ambiguous(built)
            built.repeated = pairs[next(repeats(key for key, _ in pairs))][0]
        return built

    try:
        value = json.loads(text, object_pairs_hook=build)
        fault = next(_faults(value), None) if suspect else None
    except json.JSONDecodeError as error:
        raise _refusal(_syntax_advice(error)) from None
    except RecursionError:
        raise _refusal("The JSON is nested too deeply. Look for unclosed brackets.") from None
    except ValueError:
        raise _refusal("The JSON holds a number with thousands of digits. Shorten it.") from None
    if fault:
        raise _refusal(fault.detail, fault.path)
    return value


def _faults(value: object) -> Iterator[Fault]:
    if isinstance(value, str) and _SURROGATE.search(value):
        yield Fault((), f"This text {_HALF_A_PAIR}")
    elif isinstance(value, list):
        for position, item in enumerate(value):
            if not isinstance(item, int | float):
                yield from under((position,), _faults(item))
    elif isinstance(value, dict):
        if any(_SURROGATE.search(key) for key in value):
            yield Fault((), f"A key of this object {_HALF_A_PAIR}")
        if isinstance(value, _Ambiguous):
            yield Fault((value.repeated,), "Duplicate key: its object has it twice. Keep one.")
        for key, item in value.items():
            yield from under((key,), _faults(item))


def _syntax_advice(error: json.JSONDecodeError) -> str:
    if not error.doc.strip():
        return "The body is empty. Send a request as JSON; `/examples` has some."
    place = f"line {error.lineno}, column {error.colno}"
    rest = error.doc[error.pos :].strip()
    if error.msg != "Extra data" and (_LAST_SCRAP.fullmatch(rest) or "Unterminated" in error.msg):
        return f"The JSON is cut off at {place}. Send all of it."
    cause = error.msg.removesuffix(" at")
    if rest.startswith(("//", "/*", "#")):
        cause = "JSON has no comments: remove this one"
    elif rest.startswith(("]", "}")) and error.doc[: error.pos].rstrip().endswith(","):
        cause = "Remove the comma after the last entry"
    return f"This is not valid JSON at {place}, before {rest[:12]!r}. {cause}."


def _refusal(detail: str, path: Path = ()) -> RefusalError:
    return RefusalError.invalid_at("invalid_json", pointer(path), detail)
