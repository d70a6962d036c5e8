"""Workbooks of Excel 97 to 2003, through xlrd, which unlike calamine tells errors from blanks."""

import io
import struct
from datetime import datetime

import xlrd  # type: ignore[import-untyped]
from xlrd.compdoc import CompDoc  # type: ignore[import-untyped]

from hfs_core import InputError
from hfs_tables.cells import UNSAVED_FORMULA, Cell, ErrorCell, Sheet
from hfs_tables.decoding.cell_formats import spread_merged, unit_in_format, with_unit
from hfs_tables.decoding.time_cells import (
    DAY_ZERO_1900,
    DAY_ZERO_1904,
    Shows,
    time_cell,
    what_format_shows,
)

# The records of the BIFF8 format.
_BEGINNING, _FORMULA = 0x0809, 0x0006
_OF_A_WORKSHEET, _EMPTY_RESULT = b"\x10\0", b"\x03\0\0\0\0\0\xff\xff"


def xls_sheets(data: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError("the workbook has a password; save a copy without one") from None
        raise
    codes = {key: form.format_str for key, form in book.format_map.items()}
    keys = [style.format_key for style in book.xf_list]
    units = [unit_in_format(codes.get(key) or "") for key in keys]
    # xlrd's own test drops all that stands in brackets, and so takes [h] and [mm] for numbers.
    shows = [what_format_shows(key, codes.get(key)) for key in keys]
    day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO_1900
    unsaved = _uncalculated(data)
    sheets = []
    for number, sheet in enumerate(book.sheets()):
        rows = [
            [with_unit(_cell(c, shows[c.xf_index], day_zero), units[c.xf_index]) for c in row]
            for row in sheet.get_rows()
        ]
        for row, column in unsaved.get(number, ()):
            rows[row][column] = UNSAVED_FORMULA
        spread_merged(rows, [(a, c, b - 1, d - 1) for a, b, c, d in sheet.merged_cells])
        hidden_rows = frozenset(r for r, row in sheet.rowinfo_map.items() if row.hidden)
        hidden_columns = frozenset(c for c, each in sheet.colinfo_map.items() if each.hidden)
        sheets.append(
            Sheet(rows, sheet.name, "", sheet.visibility != 0, hidden_rows, hidden_columns)
        )
    return sheets


def _uncalculated(data: bytes) -> dict[int, list[tuple[int, int]]]:
    """By sheet, where the formulas are, if none has a result.

    A formula that was never calculated is stored like one whose result is an empty text.
    """
    if _EMPTY_RESULT not in data:
        return {}
    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    found: dict[int, list[tuple[int, int]]] = {}
    at, sheet = 0, -1
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        record, at = stream[at + 4 : at + 4 + size], at + 4 + size
        sheet += kind == _BEGINNING and record[2:4] == _OF_A_WORKSHEET
        if kind == _FORMULA:
            if record[6:14] != _EMPTY_RESULT:
                return {}
            found.setdefault(sheet, []).append(struct.unpack_from("<HH", record))
    return found


def _cell(cell: xlrd.sheet.Cell, shows: Shows, day_zero: datetime) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if shows is not Shows.NUMBER and cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
        return time_cell(cell.value, shows, day_zero)
    return cell.value
