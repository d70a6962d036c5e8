"""The sizes that a file states apart from its table, as in the rows "Jobs, 4" and "Stages, 2"."""

from collections.abc import Iterable
from typing import NamedTuple

from hfs_tables import vocabulary
from hfs_tables.cells import Cell, Sheet, is_blank
from hfs_tables.labels import word_set, words_of
from hfs_tables.numerals import is_number, whole_number

_FIRST_ROWS = 15


class Sizes(NamedTuple):
    """``machines`` is the number at every stage. ``rows`` are those of the ``sheet``, from 0.

    ``jobs`` and ``stages`` are 0 if they are not stated.
    """

    sheet: Sheet
    rows: dict[str, int]
    jobs: int
    stages: int
    machines: int | None


def stated_sizes(sheets: Iterable[Sheet]) -> Sizes | None:
    """Jobs and stages count only together, since one alone may mean anything."""
    for sheet in sheets:
        rows, numbers = {}, {}
        for at, row in enumerate(sheet.rows[:_FIRST_ROWS]):
            if len(cells := [cell for cell in row[:10] if not is_blank(cell)]) > 3:
                continue
            values = [whole_number(cell) for cell in cells if is_number(cell)]
            if (
                len(values) == 1
                and values[0]
                and (what := next(filter(None, map(_size, cells)), None))
            ):
                rows[what], numbers[what] = at, values[0]
        if {"jobs", "stages"} <= numbers.keys():
            return Sizes(sheet, rows, numbers["jobs"], numbers["stages"], numbers.get("machines"))
        if "machines" in numbers:
            return Sizes(sheet, {"machines": rows["machines"]}, 0, 0, numbers["machines"])
    return None


def _size(label: Cell) -> str | None:
    v = vocabulary
    words = set(words_of(label)) - word_set(v.FILLER, v.NUMBER, v.QUANTITY, "n m")
    if words & word_set(v.MACHINES) and words & word_set(v.STAGE) and len(words) == 2:
        return "machines"
    if len(words) == 1 and words <= word_set(v.JOB, v.STAGE):
        return "jobs" if words <= word_set(v.JOB) else "stages"
    return None
