"""Finding a table's header among titles, notes and empty rows."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import attrs

from hfs_core import InputError
from hfs_tables.cells import (
    MAX_CELLS,
    Assigned,
    Cell,
    NoTableError,
    Sheet,
    brief,
    is_blank,
    listed,
    text_of,
)
from hfs_tables.finding.table import Table
from hfs_tables.labels import CORNERS, Label, continues_series, heading_of, label_of
from hfs_tables.numerals import counts_up, is_number, is_skip, is_word, whole_number
from hfs_tables.statement import IGNORE, Statement

Test = Callable[[Cell], bool]

_SAMPLE_CELLS = 2_000
_LONGEST_PREAMBLE = 40
_RULE = re.compile(r":?[-=_+*]{4,}:?|:?-{3}:?")
# The two ways to keep a spreadsheet from calculating a name: ="007" and '=1+1.
_SHIELDED = re.compile(r"""="([^"]*)"|'([=+\-@].*)""", re.S)


class Line(NamedTuple):
    at: int
    cells: list[Cell]

    @property
    def first(self) -> Cell:
        return next(cell for cell in self.cells if not is_blank(cell))

    @property
    def label(self) -> Label:
        return label_of(self.first)

    def tally(self, test: Test, columns: list[int]) -> int:
        return sum(test(self.cells[c]) for c in columns if c < len(self.cells))


def find_table(sheet: Sheet, header_row: int | None, statement: Statement) -> Table:
    """The table on the sheet, whose header is at ``header_row`` (from 1) if that is given."""
    lines, notes = _filled_lines(sheet), statement.notes
    if not (numeric := _numeric_columns(lines)):
        raise NoTableError("no table of times was found: there are no numbers")
    if header_row is None:
        top = _header_among(lines, numeric)
    elif header_row == 0:
        top = None
    elif (top := next((n for n, x in enumerate(lines) if x.at == header_row - 1), None)) is None:
        raise NoTableError(f"--header names row {header_row}, which is empty")
    if top is None:
        first = next(n for n, line in enumerate(lines) if line.tally(is_number, numeric))
        header, body, above = None, lines[first:], lines[:first]
    else:
        above = lines[:top]
        header, body = lines[top], lines[top + 1 :]
        body = [
            line for line in body if line.cells != header.cells or line.tally(is_number, numeric)
        ]
        if above and len(_units_in(above[-1].cells)) > 1 and body and not _units_in(body[0].cells):
            body.insert(0, above[-1])
        body += _machine_lines(lines[:top], numeric, notes)
    for line in above:
        statement.take(f"row {line.at + 1}", IGNORE, "text above the table", line.first)
    if header:
        reason = "--header" if header_row else "the fullest row of labels above the numbers"
        statement.take(f"row {header.at + 1}", "headings", reason, text_of(header.first))
    if not body:
        raise NoTableError("no table of times was found: there are no rows under the header")
    if (
        header
        and header_row is None
        and all(map(is_number, header.cells[1:]))
        and header.label not in CORNERS
        and header.cells[0] != ""
    ):
        notes.append(f"row {header.at + 1} is read as a header; if it is a job, give --header none")
    if header and _lacks_its_corner(header.cells, body):
        if sheet.separator != " ":
            notes.append(f"the header is a cell short, so {brief(header.cells[0])} heads column B")
        header = Line(header.at, ["", *header.cells])
    return with_units_in_header(_without_empty_columns(header, body, sheet.separator), statement)


def with_units_in_header(table: Table, statement: Statement) -> Table:
    """The same table, unless it has a line such as ``min, min, h`` under its header."""
    if table.header_at is None or len(table.rows) < 2:
        return table
    at = int(label_of(table.rows[0][0]) is Label.MACHINES and len(table.rows) > 2)
    if not (units := _units_in(table.rows[at])):
        return table
    header = list(table.header)
    for c in (c for c in units if header[c]):
        old, text = header[c], f"{text_of(header[c])} ({units[c]})"
        if not (own := heading_of(old).unit):
            header[c] = Assigned(text, old.role, old.meaning) if isinstance(old, Assigned) else text
        elif own != heading_of(f"x ({units[c]})").unit:
            raise InputError(
                f"{table.place(at, c)}: the unit {units[c]} is not that of the heading "
                f"{brief(old)}; keep one of the two"
            )
    statement.take(table.row_place(at), "headings", "it gives the units")
    rest = [r for r in range(len(table.rows)) if r != at]
    return attrs.evolve(table.with_rows(rest), header=header)


def _units_in(row: list[Cell]) -> dict[int, str]:
    """By column and as they are written, if the row is one of units."""
    if any(map(is_number, row)):
        return {}
    texts = {c: _as_a_unit(cell) for c, cell in enumerate(row) if is_word(cell)}
    headings = {c: heading_of(f"x ({text})") for c, text in texts.items()}
    units = {c: texts[c] for c, each in headings.items() if each.unit and each.name == "x"}
    # The first cell may label the line.
    others = [c for c in texts if c and c not in units and label_of(texts[c]) is not Label.QUANTITY]
    return units if len(units) > len(others) else {}


def _as_a_unit(cell: Cell) -> str:
    """``min`` for ``(min)`` and for ``Time in min``."""
    name, _, unit, per_piece = heading_of(cell)
    if unit and label_of(name) is Label.TIME:
        return unit + "/piece" * per_piece
    return text_of(cell).strip("()[]")


def table_under(sheet: Sheet, header_at: int) -> Table:
    """The table whose header is known to be in that row, from 0. It may have no rows."""
    header, *body = _filled_lines(sheet, header_at)
    return _without_empty_columns(header, body, sheet.separator)


def tidied(row: list[Cell], from_text: bool) -> list[Cell]:
    cells = [cell.strip() if type(cell) is str else cell for cell in row]
    return list(map(_unescaped, cells)) if from_text else cells


def _filled_lines(sheet: Sheet, top: int = 0) -> list[Line]:
    rows, from_text = sheet.rows[top:], bool(sheet.separator)
    # Most sheets have nothing to tidy, and their different cells show that sooner than their rows.
    texts = [cell for cell in set(itertools.chain.from_iterable(rows)) if type(cell) is str]
    if any(text != text.strip() or (from_text and text[:1] in ("=", "'")) for text in texts):
        rows = [tidied(row, from_text) for row in rows]
    rules = {text.strip() for text in texts if _RULE.fullmatch(text.strip())}
    is_empty = {None, "", *rules}.issuperset
    lines = [Line(at, row) for at, row in enumerate(rows, top) if not is_empty(row)]
    widths = {len(line.cells) for line in lines}
    if not from_text and len(widths) > 1:
        # A workbook has no short rows, only rows whose empty cells are not stored.
        return [Line(at, row + [""] * (max(widths) - len(row))) for at, row in lines]
    return lines


def _unescaped(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell[:1] in "='" and (match := _SHIELDED.fullmatch(cell)):
        return match[2] or match[1]
    return cell


def _numeric_columns(lines: list[Line]) -> list[int]:
    counts: Counter[int] = Counter()
    seen = 0
    for number, line in enumerate(lines):
        counts.update(c for c, cell in enumerate(line.cells) if is_number(cell))
        seen += len(line.cells)
        if seen > _SAMPLE_CELLS and counts and number > _LONGEST_PREAMBLE:
            break
    most = max(counts.values(), default=0)
    return sorted(column for column, count in counts.items() if 4 * count >= most)


def _header_among(lines: list[Line], numeric: list[int]) -> int | None:
    """The line of words above the numbers; of several, the fullest and most like a header."""

    def mostly(test: Test, line: Line) -> bool:
        return 2 * line.tally(test, numeric) > len(numeric)

    def has_corner(line: Line) -> bool:
        return any(label_of(cell) in CORNERS for cell in line.cells[:20] if is_word(cell))

    def is_wordy(line: Line) -> bool:
        return mostly(is_word, line) or (line.tally(is_word, numeric) > 1 and has_corner(line))

    def is_data(line: Line) -> bool:
        return mostly(_is_value, line) and line.label is not Label.MACHINES

    first = next((n for n, line in enumerate(lines) if is_data(line)), len(lines))
    near = range(min(len(lines), max(first, _LONGEST_PREAMBLE)))
    wordy = [n for n in near if is_wordy(lines[n])]
    above = [n for n in wordy if n < first]
    if first < len(lines) and _numbers_the_columns(lines, first, bool(above)):
        return first
    if above:
        return max(
            above,
            key=lambda n: (
                lines[n].tally(is_word, numeric),
                has_corner(lines[n]),
                lines[n].at - n,  # after the last empty row
                -n,
            ),
        )
    # A line such as "Week, 12" above a narrow table looks like data.
    return next((n for n in wordy if has_corner(lines[n])), None)


def _is_value(cell: Cell) -> bool:
    return not is_blank(cell) and (is_skip(cell) or not is_word(cell))


def _numbers_the_columns(lines: list[Line], first: int, words_above: bool) -> bool:
    """Whether a line of numbers is a header all the same, as in ``Job, 1, 2, 3``."""
    if first + 1 == len(lines):
        return False
    cells, below = lines[first].cells, lines[-1].cells
    numbers = [cell for cell in cells if is_number(cell)]
    running = len(numbers) > 1 and counts_up(numbers) and whole_number(numbers[0]) in (0, 1)
    label = lines[first].label
    if label in CORNERS:
        has_own_corner = any(line.label in CORNERS for line in lines[:first][-1:])
        if words_above and has_own_corner:
            return False
        return running or not (words_above or label is Label.MACHINE)
    start = next(c for c, cell in enumerate(cells) if not is_blank(cell))
    if words_above:
        return False
    if not is_number(cells[start]):
        # Style, 1, 2, 3 under a word that is not known, but not J1, 1, 2, 3 above J2
        is_a_job = continues_series(cells[start], lines[first + 1].first)
        return running and len(numbers) > 2 and label is Label.UNKNOWN and not is_a_job
    if any(map(is_word, below[:start])):
        return True
    # As pandas writes a table with no names.
    return running and len(numbers) > 2 and (start > 0 or whole_number(numbers[0]) == 0)


def _machine_lines(preamble: list[Line], numeric: list[int], notes: list[str]) -> list[Line]:
    """Machine counts may stand above the header. Other numbers there are left out."""
    found = [
        line
        for line in preamble
        if line.label is Label.MACHINES and 2 * line.tally(is_number, numeric) > len(numeric)
    ]
    others = [line for line in preamble if line not in found and line.tally(is_number, numeric)]
    if others:
        rows = listed(f"row {line.at + 1} ({brief(line.first)})" for line in others)
        notes.append(f"left out above the header: {rows}")
    return found


def _without_empty_columns(header: Line | None, body: list[Line], separator: str) -> Table:
    names = header.cells if header else []
    used = set(_filled(names))
    if any(len(line.cells) > len(used) for line in body) or len(used) < len(names):
        used.update(c for line in body for c in _filled(line.cells))
    if len(used) * len(body) > 2 * MAX_CELLS:
        raise InputError(f"the table has more cells than the limit of {2 * MAX_CELLS:,}")
    columns = sorted(used)

    are_all = columns == list(range(len(columns)))

    def picked(cells: list[Cell]) -> list[Cell]:
        if are_all and len(cells) == len(columns):
            return cells
        return [cells[c] if c < len(cells) else None for c in columns]

    return Table(
        picked(names) if header else [""] * len(columns),
        [picked(line.cells) for line in body],
        [line.at for line in body],
        columns,
        header.at if header else None,
        separator,
    )


def _filled(cells: list[Cell]) -> list[int]:
    return [column for column, cell in enumerate(cells) if cell is not None and cell != ""]


def _lacks_its_corner(names: list[Cell], body: list[Line]) -> bool:
    """R writes no heading above the names, and aligned text cannot show a blank one."""
    return (
        not is_blank(names[0])
        and label_of(names[0]) not in CORNERS
        and all(len(line.cells) == len(names) + 1 for line in body)
        and any(is_number(line.cells[-1]) for line in body)
    )
