"""From text to cells, at whichever separator the text uses."""

import csv
import functools
import io
import itertools
import re

import attrs

from hfs_core import InputError
from hfs_core.limits import MAX_JOBS, MAX_STAGES
from hfs_tables.cells import MAX_CELLS, Cell, Sheet, head_rows, is_blank
from hfs_tables.decoding.aligned import split_at_spaces
from hfs_tables.numerals import is_number
from hfs_tables.roles import role_of

# The comma comes last, to lose ties: it is also a decimal mark.
_SEPARATORS = "\t;|,"
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 400_000
_MAX_LINES, _MAX_COLUMNS = 2_100_000, 20_000
_LONGEST_PREAMBLE = 40
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.I)
_COMMA_BESIDE_TEXT = re.compile(r"(?<!\d),|,(?!\d)")


def split_text(text: str) -> Sheet:
    text = re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a\x00")
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {_MAX_LINES:,}")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator_of(text)
    if text.count(separator) > 2 * MAX_CELLS:
        raise InputError(f"the file has more cells than the limit of {2 * MAX_CELLS:,}")
    lines = text.lstrip().split("\n", _LONGEST_PREAMBLE)[:_LONGEST_PREAMBLE]
    width = max(len(line.split(separator.strip(" ") or None)) for line in lines)
    if width > _MAX_COLUMNS:
        raise InputError(
            f"the table has {width:,} columns, and the limits of a shop are "
            f"{MAX_JOBS:,} jobs and {MAX_STAGES} stages"
        )
    return _head(text, separator, head_rows(width))


def _head(text: str, separator: str, most_rows: int) -> Sheet:
    height = text.count("\n") + (not text.endswith("\n"))
    if height > most_rows:
        end = next(itertools.islice(re.finditer("\n", text), most_rows - 1, None)).start()
        if text.count('"', 0, end) % 2:
            # The cut would be inside a quoted cell.
            end = text.find("\n", max(text.find('"', end), end))
        if 0 < end < len(text) - 1:
            load = functools.partial(_head, text, separator)
            return attrs.evolve(_head(text[:end], separator, height), height=height, load=load)
    rows = split_at_spaces(text.split("\n")) if separator == " " else _split(text, separator)
    return Sheet(_without_padding_tabs(rows) if separator == "\t" else rows, separator=separator)


def split_if_one_column(sheet: Sheet) -> Sheet:
    """A spreadsheet that expects another separator puts each whole line into its first cell."""
    if not all(is_blank(cell) for row in sheet.rows for cell in row[1:]):
        return sheet
    lines = [row[0] if row and isinstance(row[0], str) else "" for row in sheet.rows]
    text = "\n".join(lines)
    if _separator_of(text) == " " or all(is_number(line) for line in lines if line):
        return sheet
    split = split_text(text).loaded()
    load = sheet.load and (lambda rows: split_if_one_column(sheet.loaded(rows)))
    return attrs.evolve(sheet, rows=split.rows, separator=split.separator, load=load)


def _separator_of(text: str) -> str:
    """The separator that sets the most numbers free."""
    start = text.lstrip()[:_SAMPLE_CHARACTERS]
    lines = list(itertools.islice(filter(str.strip, start.split("\n")), _SAMPLE_LINES))
    if headed := _between_headings(lines):
        return headed
    freed = {each: _numbers_in(_sample_rows(lines, each)) for each in _SEPARATORS if each in start}
    best = max(freed, key=freed.__getitem__, default=" ")
    if best != "," and freed.get(best):
        return best
    if not freed.get(best) and 2 * sum(";" in line for line in lines) > len(lines):
        return ";"
    # Commas that all stand between digits may be decimal marks.
    if 2 * sum(bool(_COMMA_BESIDE_TEXT.search(line)) for line in lines) > len(lines):
        return ","
    by_spaces = _numbers_in([line.split() for line in lines])
    return " " if by_spaces > freed.get(best, 0) else best


def _between_headings(lines: list[str]) -> str | None:
    """Some tables of an order book have no numbers, but their headings are known."""
    for line, below in itertools.pairwise(lines[:_LONGEST_PREAMBLE]):
        for separator in (each for each in _SEPARATORS if each in line and each in below):
            cells = line.rstrip(separator).split(separator)[:30]
            known = sum(role_of(cell.strip(' "')) is not None for cell in cells)
            if known > 1 and 2 * known > len(cells):
                return separator
    return None


def _sample_rows(lines: list[str], separator: str) -> list[list[str]]:
    try:
        # Line by line, so that a stray quote spoils one line only.
        return [next(csv.reader([line], delimiter=separator)) for line in lines]
    except csv.Error:
        return [line.split(separator) for line in lines]


def _numbers_in(rows: list[list[str]]) -> int:
    return sum(is_number(cell.strip(' "')) for row in rows if len(row) > 1 for cell in row[:500])


def _split(text: str, separator: str) -> list[list[Cell]]:
    try:
        return _parse(text, separator, strict=True)
    except InputError:
        rows = _parse(f"{text}\n", separator, strict=False)
    # Text after a closing quote is harmless. A quote that swallows the following lines is not.
    for number, row in enumerate(rows, 1):
        if any("\n" in str(cell) for cell in row):
            raise InputError(f'row {number}: a quotation mark (") is opened and not closed')
    return rows


def _parse(text: str, separator: str, strict: bool) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        lines = io.StringIO(text)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
        rows.extend(reader)  # type: ignore[arg-type]
    except (csv.Error, ValueError) as error:
        raise InputError(f"row {len(rows) + 1} cannot be split into cells: {error}") from None
    return rows


def _without_padding_tabs(rows: list[list[Cell]]) -> list[list[Cell]]:
    """People line columns up with as many tabs as it takes."""
    packed: list[list[Cell]] = [[cell for cell in row if cell] for row in rows]
    ragged = len({len(row) for row, cells in zip(rows, packed, strict=True) if len(cells) > 1}) > 1
    return packed if ragged and len({len(row) for row in packed if len(row) > 1}) == 1 else rows
