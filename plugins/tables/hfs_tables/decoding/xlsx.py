"""Excel workbooks. Calamine reads the values; what it passes over is looked up in the XML.

It gives error cells and formulas with no saved value as empty, which would read as skipped stages.
"""

import datetime
import functools
import itertools
import posixpath
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import attrs
from python_calamine import CalamineWorkbook

from hfs_tables.cells import (
    MAX_CELLS,
    UNSAVED_FORMULA,
    Cell,
    ErrorCell,
    Sheet,
    column_index,
    head_rows,
    too_large,
)
from hfs_tables.decoding.archive import Archive
from hfs_tables.decoding.cell_formats import Merge, spread_merged, unit_in_format, with_unit
from hfs_tables.decoding.time_cells import (
    DAY_ZERO_1900,
    DAY_ZERO_1904,
    Shows,
    time_cell,
    what_format_shows,
)

# A sheet can have millions of elements, too many to visit one by one in Python.
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d+)["'][^>]*(?<!/)>""")
_FAR_CELL, _NEAR_EXTENT = re.compile(rb"""r=["'][A-Z](?:[A-Z]|\d{5})"""), (9_999, 26)
_ERROR = re.compile(rb"""t=["']e["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]*)")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_TEXT_RESULT = re.compile(rb"""t=["'](?:str|inlineStr)["']""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["'](\d+)["']""")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_USUAL_CELL_IN_STYLE = rb'<c r="([A-Z]{1,3})(\d+)" s="(%b)"'
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)""")
_CELL_IN_STYLE = (
    rb"""<(?:\w+:)?c(?=\s)(?=[^>]*?\ss=["'](%b)["'])(?:[^>]*?\sr=["']([A-Z]{1,3})(\d+))?"""
)
_FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
_STYLES = "xl/styles.xml"
# Of a time in these formats, calamine drops the sign, a whole day, or a midnight that is shown.
_MISREAD = Shows.CLOCK, Shows.DATE_AND_TIME
_LAST_COLUMN = 16_384
_SAMPLE_BYTES = 300_000

_Reader = Callable[[float], Cell]


class _Worksheet(NamedTuple):
    name: str
    hidden: bool
    part: str


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    return _sheets(archive, list(_worksheets(archive)), None)


def _sheets(archive: Archive, wanted: list[_Worksheet], most_rows: int | None) -> list[Sheet]:
    heads = {each.part: _head(archive[each.part], most_rows) for each in wanted}
    others = {each.part: b"" for each in _worksheets(archive)}
    formats = _formats_of_styles(archive)
    readers = _readers_of_styles(archive, formats)
    styled = {part: _cells_in_styles(xml, list(readers)) for part, xml in heads.items()}
    parts = others | heads
    # A cell need not give its address. Then calamine's own reading of it is all that there is.
    if all(row for cells in styled.values() for _, _, row in cells):
        parts[_STYLES] = _plainest_styles(formats)
    workbook = CalamineWorkbook.from_filelike(archive.repacked(parts))
    # Programs that write formulas without calculating them ask Excel to, and store 0 meanwhile.
    uncalculated = re.search(rb'fullCalcOnLoad="(?:1|true)"', archive["xl/workbook.xml"])
    sheets, cells_left = [], MAX_CELLS * 2
    for each in wanted:
        name, hidden, xml = each.name, each.hidden, heads[each.part]
        # Finding every cell takes longer than reading them, so a rough extent does if it can.
        is_near = cells_left > MAX_CELLS and len(xml) > _SAMPLE_BYTES and not _FAR_CELL.search(xml)
        height, width = _NEAR_EXTENT if is_near else _extent(xml)
        if height * width > min(cells_left, MAX_CELLS):
            sheets.append(Sheet([], name, hidden=hidden, refusal=too_large(height, width)))
            continue
        cells_left -= max(height * width, len(xml) // 10)
        rows = _rows(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False))
        for row, column, fault in _faults(xml, bool(uncalculated)):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        _read_by_style(rows, styled[each.part], readers)
        spread_merged(rows, _merges(xml))
        sheet = _with_hidden_lines(Sheet(rows, name, hidden=hidden), xml)
        if len(xml) < len(whole := archive[each.part]):
            load = functools.partial(_more_of, archive, each)
            height = whole.count(b"row>") - whole.count(b"<row>")
            sheet = attrs.evolve(sheet, height=height, load=load)
        sheets.append(sheet)
    return sheets


def _more_of(archive: Archive, sheet: _Worksheet, rows: int) -> Sheet:
    return _sheets(archive, [sheet], rows)[0]


def _head(xml: bytes, most_rows: int | None) -> bytes:
    """The sheet without the rows after the first ones."""
    sample = xml[:_SAMPLE_BYTES]
    most_rows = most_rows or head_rows(sample.count(b"c>") // max(sample.count(b"row>"), 1))
    if len(xml) < 20 * most_rows or xml.count(b"row>") <= most_rows:
        return xml
    last = next(itertools.islice(_ROW_END.finditer(xml), most_rows - 1, None), None)
    return xml[: last.end()] + xml[xml.rindex(last[0]) + len(last[0]) :] if last else xml


def _rows(values: list[list[Any]]) -> list[list[Cell]]:
    usual = {str, float, datetime.timedelta}.issuperset
    cell = functools.lru_cache(maxsize=None, typed=True)(_cell)
    return [
        [] if row.count("") == len(row) else row if usual(map(type, row)) else list(map(cell, row))
        for row in values
    ]


def _worksheets(archive: Archive) -> Iterator[_Worksheet]:
    links = ElementTree.fromstring(archive["xl/_rels/workbook.xml.rels"])
    parts = {
        link.get("Id"): posixpath.normpath(posixpath.join("xl", link.get("Target", "")))
        for link in links
        if link.get("Type", "").endswith("/worksheet")
    }
    for sheet in ElementTree.fromstring(archive["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if part := parts.pop(link, None):
            yield _Worksheet(sheet.attrib["name"], sheet.get("state", "visible") != "visible", part)


def _extent(xml: bytes) -> tuple[int, int]:
    """How far the values reach. Calamine takes memory for the whole rectangle."""
    cells = _FILLED_CELL.findall(xml)
    columns = {letters for letters, _ in cells}
    width = max((column_index(letters.decode()) + 1 for letters in columns), default=0)
    return max((int(row) for _, row in cells), default=0), width


def _cell(value: float | str | datetime.date | datetime.time | datetime.timedelta) -> Cell:
    if isinstance(value, str | float | datetime.timedelta):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    # In a format of days, 30 days come as a date at the start of Excel's calendar.
    moment = datetime.datetime.fromisoformat(value.isoformat())
    for first in (datetime.datetime(1899, 12, 31), DAY_ZERO_1904):
        if 0 <= (moment - first).days < 60:
            return moment - first
    return str(value)


def _faults(xml: bytes, uncalculated: bool) -> Iterator[tuple[int, int, ErrorCell]]:
    for pattern in (_FORMULA, _ERROR):
        for mark in pattern.finditer(xml):
            start = xml.rfind(b"<", 0, mark.start())
            end = _CELL_END.search(xml, mark.end())
            tag = xml[start : xml.find(b">", start) + 1]
            if end is None or not re.match(rb"<(?:\w+:)?c[\s>]", tag) or tag.endswith(b"/>"):
                continue
            saved = _VALUE.search(xml, start, end.start())
            value = saved[1].decode() if saved else ""
            if pattern is _ERROR:
                fault = ErrorCell(value or "#N/A")
            elif value in ("", "0") if uncalculated else not (value or _TEXT_RESULT.search(tag)):
                fault = UNSAVED_FORMULA
            else:
                continue
            if not (place := _FILLED_CELL.match(tag)):
                raise ValueError("a cell with no value has no address either")
            yield int(place[2]) - 1, column_index(place[1].decode()), fault


def _formats_of_styles(archive: Archive) -> list[tuple[Shows, str | None]]:
    """What each style's number format shows, and the unit that it names."""
    if _STYLES not in archive:
        return []
    styles = ElementTree.fromstring(archive[_STYLES])
    codes = {
        form.get("numFmtId"): form.get("formatCode", "")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    numbers = (style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    formats = [(int(number), codes.get(number, "")) for number in numbers]
    known = {each: (what_format_shows(*each), unit_in_format(each[1])) for each in set(formats)}
    return [known[each] for each in formats]


def _plainest_styles(formats: list[tuple[Shows, str | None]]) -> bytes:
    """The styles as calamine is to see them: it gives a plain number for what it would misread."""
    built_in = {Shows.DATE: 14, Shows.ELAPSED: 46}
    styles = "".join(f'<xf numFmtId="{built_in.get(shows, 0)}"/>' for shows, _ in formats)
    return f"<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>".encode()


def _readers_of_styles(
    archive: Archive, formats: list[tuple[Shows, str | None]]
) -> dict[bytes, _Reader]:
    """For each style in which a number means more than calamine gives."""
    day_zero = DAY_ZERO_1904 if _FROM_1904.search(archive["xl/workbook.xml"]) else DAY_ZERO_1900
    readers: dict[bytes, _Reader] = {}
    for style, (shows, unit) in enumerate(formats):
        if shows in _MISREAD:
            read = functools.partial(time_cell, shows=shows, day_zero=day_zero)
            readers[b"%d" % style] = functools.cache(read)
        elif unit:
            readers[b"%d" % style] = functools.partial(with_unit, unit=unit)
    return readers


def _cells_in_styles(xml: bytes, styles: list[bytes]) -> list[tuple[bytes, bytes, bytes]]:
    """The style, the column and the row of each."""
    if not styles:
        return []
    any_of = b"|".join(styles)
    # Nearly every program writes this form, which is several times as quick to find.
    usual = re.findall(_USUAL_CELL_IN_STYLE % any_of, xml)
    quotes = [b'"'] + [b"'"] * (b"s='" in xml)
    if len(usual) == sum(xml.count(b"s=" + q + style + q) for style in styles for q in quotes):
        return [(style, letters, row) for letters, row, style in usual]
    return re.findall(_CELL_IN_STYLE % any_of, xml)


def _read_by_style(
    rows: list[list[Cell]], cells: list[tuple[bytes, bytes, bytes]], readers: dict[bytes, _Reader]
) -> None:
    columns = {letters: column_index(letters.decode()) for letters in {each[1] for each in cells}}
    last, row = b"", list[Cell]()
    for style, letters, number in cells:
        if number != last:
            last, row = number, rows[int(number) - 1] if 0 < int(number or 0) <= len(rows) else []
        if 0 <= (column := columns[letters]) < len(row) and type(value := row[column]) is float:
            row[column] = readers[style](value)


def _merges(xml: bytes) -> Iterator[Merge]:
    for left, top, right, bottom in _MERGE.findall(xml, xml.rfind(b"sheetData")):
        yield (
            int(top) - 1,
            column_index(left.decode()),
            int(bottom) - 1,
            column_index(right.decode()),
        )


def _with_hidden_lines(sheet: Sheet, xml: bytes) -> Sheet:
    rows, columns = set(), set[int]()
    for mark in _HIDDEN.finditer(xml):
        tag = xml[xml.rfind(b"<", 0, mark.start()) : xml.find(b">", mark.end())]
        numbers = {key: int(value) for key, value in _ATTRIBUTE.findall(tag)}
        if b"r" in numbers:
            rows.add(numbers[b"r"] - 1)
        elif b"min" in numbers and b"max" in numbers and len(columns) < _LAST_COLUMN:
            columns.update(range(numbers[b"min"] - 1, min(numbers[b"max"], _LAST_COLUMN)))
    return attrs.evolve(sheet, hidden_rows=frozenset(rows), hidden_columns=frozenset(columns))
