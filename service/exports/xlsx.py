"""Writes tables as a workbook, in which text stays text and numbers keep every digit."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

XLSX_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Value = str | int | float | bool | None

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_WIDEST = 90
_ROWS_MEASURED = 200


class ExportError(Exception):
    """What was asked for does not fit the format. The message says what to use instead."""


class Column(NamedTuple):
    title: str
    explanation: str = ""
    """Shown as a note on the header."""
    number_format: str = "General"
    choices: Sequence[str] = ()


TEXT = "@"
"""The format in which a spreadsheet keeps the zeros of `01001` as it is typed."""


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]


class _Exact(float):
    """XlsxWriter keeps 16 digits of a float, and some need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        # A fixed date, so that one job always gives the same bytes.
        book.set_properties({"author": "Surgeplan", "created": datetime(2000, 1, 1)})
        for sheet in sheets:
            _write_sheet(book, sheet)
    return output.getvalue()


def _write_sheet(book: Workbook, sheet: Sheet) -> None:
    if len(sheet.rows) >= _MOST_ROWS or len(sheet.columns) > _MOST_COLUMNS:
        raise ExportError(f"The table {sheet.name!r} is too large for a sheet. Use JSON or CSV.")
    tab = book.add_worksheet(sheet.name)
    header = book.add_format({"bold": True, "bg_color": "#DDE7F0", "bottom": 1})
    for index, column in enumerate(sheet.columns):
        shown = [column.title, *(row[index] for row in sheet.rows[:_ROWS_MEASURED])]
        width = max(len(value) if isinstance(value, str) else 13 for value in shown) + 2
        style = {"num_format": column.number_format, "valign": "top", "text_wrap": width > _WIDEST}
        tab.set_column(index, index, min(width, _WIDEST), book.add_format(style))
        tab.write_string(0, index, column.title, header)
        if column.explanation:
            tab.write_comment(0, index, column.explanation, {"x_scale": 2.5, "y_scale": 1.5})
        if column.choices:
            choices = {"validate": "list", "source": list(column.choices)}
            tab.data_validation(1, index, _MOST_ROWS - 1, index, choices)
    tab.freeze_panes(1, 1)
    for row, values in enumerate(sheet.rows, start=1):
        for index, value in enumerate(values):
            _write_cell(tab, row, index, value)


def _write_cell(tab: Worksheet, row: int, column: int, value: Value) -> None:
    match value:
        case bool():
            tab.write_boolean(row, column, value)
        case int() | float():
            tab.write_number(row, column, _Exact(value))
        case str() if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and copy it into the XML unescaped.
            tab.write_rich_string(row, column, value[0], value[1], value[2:])
        case str():
            tab.write_string(row, column, value)
