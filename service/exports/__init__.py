"""Requests and results as spreadsheets and map layers."""

from service.exports.geojson import result_geojson
from service.exports.request_workbook import request_xlsx, template_xlsx
from service.exports.result_files import result_csv, result_xlsx
from service.exports.result_tables import TABLE_NAMES
from service.exports.xlsx import XLSX_MEDIA_TYPE, ExportError

__all__ = [
    "TABLE_NAMES",
    "XLSX_MEDIA_TYPE",
    "ExportError",
    "request_xlsx",
    "result_csv",
    "result_geojson",
    "result_xlsx",
    "template_xlsx",
]
