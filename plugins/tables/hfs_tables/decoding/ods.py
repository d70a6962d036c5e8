"""OpenDocument spreadsheets, read from their XML.

Calamine gives their error cells as empty, and expands repeated rows before any limit can be set.
"""

import functools
import io
import itertools
import re
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

import attrs

from hfs_core import InputError
from hfs_tables.cells import (
    MAX_CELLS,
    UNSAVED_FORMULA,
    Cell,
    ErrorCell,
    Sheet,
    head_rows,
    too_large,
)
from hfs_tables.decoding.archive import Archive
from hfs_tables.decoding.cell_formats import Merge, spread_merged, unit_shown, with_unit
from hfs_tables.decoding.time_cells import DAY_ZERO_1900, Shows, time_cell

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_LIBREOFFICE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_AFTER_THE_NUMBER = re.compile(r"[\d.,\s]*\d(\D{1,20})")
_TIME_OF_DAY = re.compile(r"\d\d?:")
_SHOWN_MIDNIGHT = re.compile(r"\d:00|\s0?0\.00|12\s*am|\b0?0\s*(?:h|uhr|時|时)", re.I)
_ROW_END, _TABLE_END = b"</table:table-row>", b"</table:table>"
_MAX_TAGS = 6_000_000
_MAX_HIDDEN_RUN = 20_000
_MAX_SPACES = 100


class _Grid:
    """A sheet as it is read. Runs of empty rows and cells cost nothing until a value follows."""

    def __init__(self, cells_left: int) -> None:
        self.rows: list[list[Cell]] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.next_row = self.next_column = self.width = 0
        self.most_cells = min(cells_left, MAX_CELLS)
        self.merges: list[Merge] = []
        self.refusal = ""

    def add_column(self, column: Element) -> None:
        repeats = _repeats(column, "columns")
        if column.get(f"{_TABLE}visibility", "visible") != "visible":
            last = min(self.next_column + repeats, _MAX_HIDDEN_RUN)
            self.hidden_columns.update(range(self.next_column, last))
        self.next_column += repeats

    def add_row(self, row: Element) -> None:
        first, repeats = self.next_row, _repeats(row, "rows")
        self.next_row += repeats
        cells: list[Cell] = []
        reached = 0
        for element in row:
            start, reached = reached, reached + _repeats(element, "columns")
            if (cell := _cell(element)) != "" and self._fits(reached):
                cells += [""] * (start - len(cells)) + [cell] * (reached - start)
                high, wide = (
                    int(element.get(f"{_TABLE}number-{each}-spanned", 1))
                    for each in ("rows", "columns")
                )
                if high * wide > 1:
                    self.merges.append((first, start, first + high - 1, start + wide - 1))
        if cells and not self.refusal:
            self.rows += [[]] * (first - len(self.rows)) + [cells] * repeats
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.hidden_rows.update(range(first, self.next_row))

    def _fits(self, width: int) -> bool:
        self.width = max(self.width, width)
        if self.next_row * self.width > self.most_cells:
            self.rows, self.refusal = [], too_large(self.next_row, self.width)
        return not self.refusal

    def sheet(self, name: str, hidden: bool) -> Sheet:
        spread_merged(self.rows, self.merges)
        rows, columns = frozenset(self.hidden_rows), frozenset(self.hidden_columns)
        return Sheet(self.rows, name, "", hidden, rows, columns, self.refusal)


def ods_sheets(archive: Archive) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and b"encryption-data" in archive[manifest]:
        raise InputError("the workbook has a password; save a copy without one")
    return _heads(archive["content.xml"], None)


def _heads(xml: bytes, most_rows: int | None) -> list[Sheet]:
    tables = xml.split(_TABLE_END)
    heads = [_head(table, most_rows) for table in tables]
    sheets = _sheets(_TABLE_END.join(heads))
    for number, (table, head) in enumerate(zip(tables, heads, strict=True)):
        if len(head) < len(table):
            load = functools.partial(_more_of, xml, number)
            sheets[number] = attrs.evolve(sheets[number], height=table.count(_ROW_END), load=load)
    return sheets


def _more_of(xml: bytes, number: int, rows: int) -> Sheet:
    return _heads(xml, rows)[number]


def _head(table: bytes, most_rows: int | None) -> bytes:
    """A table without the rows after the first ones. Rows in groups cannot be cut off."""
    height = table.count(_ROW_END)
    most_rows = most_rows or head_rows(table.count(b"<table:table-cell") // max(height, 1))
    if (
        height <= most_rows
        or b"table-row-group" in table
        or not table.rstrip().endswith((_ROW_END, b"/>"))
    ):
        return table
    return table[: next(itertools.islice(re.finditer(_ROW_END, table), most_rows, None)).end()]


def _sheets(xml: bytes) -> list[Sheet]:
    if xml.count(b"<") > _MAX_TAGS:
        raise InputError("the workbook has too many cells; save the table as .csv or .xlsx")
    sheets, hidden_styles, cells_left = [], set(), 2 * MAX_CELLS
    grid = _Grid(cells_left)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            grid.add_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            grid.add_column(element)
        elif element.tag == f"{_STYLE}style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheets.append(grid.sheet(element.get(f"{_TABLE}name", ""), hidden))
            cells_left -= len(grid.rows) * grid.width
            grid = _Grid(cells_left)
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        number, shown = float(element.attrib[f"{_OFFICE}value"]), element.findtext(f"{_TEXT}p", "")
        if shown[-1:].isdecimal() and number:
            return number
        # Some programs store an error as the number 0.
        if _ERROR.fullmatch(shown) and not number:
            return ErrorCell(shown)
        after = _AFTER_THE_NUMBER.fullmatch(shown)
        return with_unit(number, after and unit_shown(after[1]))
    if kind == "time" and (match := _DURATION.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        duration = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        if duration.days and _TIME_OF_DAY.match(element.findtext(f"{_TEXT}p", "")) and not match[1]:
            return time_cell(duration / timedelta(days=1), Shows.CLOCK, DAY_ZERO_1900)
        return -duration if match[1] else duration
    if kind == "date":
        return _date(element.attrib[f"{_OFFICE}date-value"], element.findtext(f"{_TEXT}p"))
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if element.get(f"{_LIBREOFFICE}value-type") == "error":
        return ErrorCell(text or "#N/A")
    if kind is None and not paragraphs and element.get(f"{_TABLE}formula"):
        return UNSAVED_FORMULA
    return element.get(f"{_OFFICE}string-value") or text


def _date(value: str, shown: str | None) -> Cell:
    """LibreOffice stores midnight as a bare date, and others store a bare date as midnight."""
    try:
        since = datetime.fromisoformat(value) - DAY_ZERO_1900
    except (TypeError, ValueError):  # It has a time zone, or is past the year 9999.
        return value
    has_clock = _SHOWN_MIDNIGHT.search(shown or value)
    return time_cell(
        since / timedelta(days=1), Shows.DATE_AND_TIME if has_clock else Shows.DATE, DAY_ZERO_1900
    )


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MAX_SPACES)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\t" if element.tag.endswith("tab") else "\n"
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
