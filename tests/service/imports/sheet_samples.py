"""Small files for the import tests, and ways to change them."""

import csv
import io

import openpyxl
import pytest

from service.imports import InputError, Upload


def upload(name, text):
    return Upload(name, text if isinstance(text, bytes) else text.encode())


def errors_of(function, *arguments, **options):
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return [error.detail for error in caught.value.errors]


def warnings_of(imported):
    return {warning.code: warning.message for warning in imported.warnings}


def read_tabs(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {tab.title: [list(row) for row in tab.values] for tab in book}


def write_tabs(tabs):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tabs.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def write_csv(rows, delimiter=","):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    return output.getvalue()
