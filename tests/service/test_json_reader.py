import codecs
import json

import pytest

from service.json_reader import decode, parse
from service.refusal import RefusalError

VALUE = {"name": "Côte d'Ivoire, Київ, 東京 🦠", "periods": 2}
TEXT = json.dumps(VALUE, ensure_ascii=False, indent=1).replace("\n", "\r\n")


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        json.dumps(VALUE).encode(),
    ],
)
def test_every_way_of_saving_reads_the_same(content):
    assert parse(decode(content)) == VALUE


def test_legacy_code_page_is_read_only_where_it_is_declared():
    content = '{\n"name": "Côte"}'.encode("windows-1252")
    assert parse(decode(content, "windows-1252")) == {"name": "Côte"}
    with pytest.raises(RefusalError, match="line 2 has the byte 0xF4"):
        decode(content)


@pytest.mark.parametrize(
    ("text", "pointer", "cause"),
    [
        ("", "", "empty"),
        (" \r\n", "", "empty"),
        ('{"a": [1, 2', "", "cut off at line 1, column 12"),
        ('{"a": "unfinis', "", "cut off"),
        ('{"a": tr', "", "cut off"),
        ('{"a": 1.', "", "cut off"),
        ('{"a": 1,\n}', "", "line 2, column 1, before '}'. Remove the comma"),
        ("// plan\n{}", "", "no comments"),
        ("{} {}", "", "Extra data"),
        ("[" * 100_000, "", "nested too deeply"),
        ("9" * 5000, "", "digits"),
        ('{"a": [{"b/c": 1, "b/c": 2}]}', "/a/0/b~1c", "Duplicate key"),
        (r'{"a": ["\ud800"]}', "/a/0", "surrogate"),
        (r'{"a": {"\udc00": 1, "\udc00": 2}}', "/a", "surrogate"),
    ],
    ids=lambda value: value[:20],
)
def test_refusal_names_the_place_and_the_cause(text, pointer, cause):
    with pytest.raises(RefusalError) as caught:
        parse(text)
    (error,) = caught.value.errors
    assert error.pointer == pointer
    assert cause in error.detail
