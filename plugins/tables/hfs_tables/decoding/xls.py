"""Workbooks of Excel 97 to 2003, through xlrd, which unlike calamine tells errors from blanks."""

import io
from datetime import timedelta
from typing import Any

import xlrd  # type: ignore[import-untyped]

from hfs_core import InputError
from hfs_tables.cells import Cell, Fault, Sheet

# A cell in a date or time format is a duration if it is too small to be a date of our time.
_LONGEST_DURATION_DAYS = 10_000


def xls_sheets(data: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError("the workbook has a password; save a copy without one") from None
        raise
    return [
        Sheet(
            [[_cell(cell, book.datemode) for cell in row] for row in sheet.get_rows()],
            sheet.name,
            hidden=sheet.visibility != 0,
            hidden_rows=frozenset(r for r, row in sheet.rowinfo_map.items() if row.hidden),
            hidden_columns=frozenset(c for c, each in sheet.colinfo_map.items() if each.hidden),
        )
        for sheet in book.sheets()
    ]


def _cell(cell: Any, date_system: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_DATE:
        if abs(cell.value) < _LONGEST_DURATION_DAYS:
            return timedelta(days=cell.value)
        try:
            return str(xlrd.xldate_as_datetime(cell.value, date_system)).removesuffix(" 00:00:00")
        except OverflowError:
            return Fault("#NUM!")
    return cell.value
