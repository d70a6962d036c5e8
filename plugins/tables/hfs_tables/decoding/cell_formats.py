"""What a workbook says only by how its cells look: merged cells, and units in number formats."""

import re
from collections.abc import Iterable

from hfs_tables.cells import MERGED, Cell, Formatted, is_blank
from hfs_tables.labels import CORNERS, heading_of, label_of
from hfs_tables.numerals import is_number

# The first row and column of merged cells, and the last.
Merge = tuple[int, int, int, int]

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def unit_in_format(code: str) -> str | None:
    """As in ``0.0 "h"`` or ``0\\ \\m\\i\\n``."""
    literals = _LITERAL.findall(code.split(";")[0])
    return unit_shown("".join(quoted + escaped for quoted, escaped in literals))


def unit_shown(text: str) -> str | None:
    return heading_of(f"Time ({text.strip()})").unit if text.strip() else None


def with_unit(cell: Cell, unit: str | None) -> Cell:
    return Formatted(cell, unit) if unit and isinstance(cell, float) else cell


def spread_merged(rows: list[list[Cell]], merges: Iterable[Merge]) -> None:
    """A cell that covers several rows holds for each of them.

    A number that covers several columns may be the time of each or of all, so it is a fault.
    """
    changes = []
    headings = next((r for r, row in enumerate(rows) if _filled(row) > 1), 0)
    for top, left, bottom, right in merges:
        if top >= len(rows) or left >= len(rows[top]) or is_blank(cell := rows[top][left]):
            continue
        if _filled(rows[top]) < 2 or _is_a_header(rows[top], top <= headings):
            continue
        lines = [r for r in range(top, min(bottom + 1, len(rows))) if _filled(rows[r])]
        changes += [(r, left, cell) for r in lines[1:]]
        if is_number(cell):
            width = max(map(len, rows[headings : top + 1]), default=0)
            changes += [
                (r, c, MERGED) for r in lines for c in range(left + 1, min(right + 1, width))
            ]
    for row, column, cell in changes:
        cells = rows[row] = rows[row] + [""] * (column + 1 - len(rows[row]))
        cells[column] = cell


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _is_a_header(row: list[Cell], is_first: bool) -> bool:
    if any(map(is_number, row)):
        return is_first and label_of(row[0]) in CORNERS
    return is_first or any(label_of(cell) in CORNERS for cell in row[:20])
