"""Days of the week as planners write them: Mon-Fri, or Sat, Sun."""

import re

from hfs_tables import vocabulary
from hfs_tables.books.columns import Column
from hfs_tables.cells import Cell, brief, text_of
from hfs_tables.labels import plain

_LANGUAGES = [
    [plain(day).split("/") for day in line.split()]
    for line in vocabulary.WEEKDAYS.strip().splitlines()
]
_GROUPS = {
    plain(name): days for names, days in vocabulary.GROUPS_OF_DAYS for name in names.split("|")
}
_AROUND_A_NAME = re.compile(plain(r"-feira|\.|星期|周|曜日|요일"))
_THROUGH = re.compile(r"\s*[-–\u2014~至到〜]\s*|\s+(?:to|through|thru|bis|a|au|al|t/m|tot|do)\s+")
_BETWEEN = re.compile(r"(?:[,;/+&、\s]|\b(?:and|und|et|y|e)\b)+")


def weekdays_in(column: Column) -> list[list[int]]:
    """Monday is 0. Languages share short forms, so the whole column tells which it is in."""
    cells = list(dict.fromkeys(column.cells))
    readings = [{cell: _days(cell, language) for cell in cells} for language in _LANGUAGES]
    counts = [sum(days is not None for days in each.values()) for each in readings]
    best = [each for each, count in zip(readings, counts, strict=True) if count == max(counts)]

    def days_in(cell: Cell) -> list[int]:
        if (days := best[0][cell]) is None:
            raise ValueError(f"{brief(cell)!r} names no days; write such as Mon-Fri or Sat, Sun")
        if any(each[cell] != days for each in best) and max(counts) == len(cells):
            raise ValueError(
                f"{brief(cell)!r} means other days in another language; write the names in full"
            )
        return days

    return column.each(days_in)


def _days(cell: Cell, language: list[list[str]]) -> list[int] | None:
    if (text := plain(text_of(cell))) in _GROUPS:
        return list(_GROUPS[text])
    days: list[int] = []
    for part in _BETWEEN.split(_THROUGH.sub("-", _AROUND_A_NAME.sub("", text)).strip(" ,;")):
        ends = [_day(name, language) for name in part.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or None in ends:
            return None
        through = [(first + step) % 7 for step in range((last - first) % 7 + 1)]
        # Mon-Wed-Fri is a list.
        days += through if len(ends) < 3 else [end or 0 for end in ends]
    return days


def _day(name: str, language: list[list[str]]) -> int | None:
    exact = [day for day, names in enumerate(language) if name in names]
    begun = [day for day, names in enumerate(language) if any(n.startswith(name) for n in names)]
    found = exact or (begun if len(name) > 1 else [])
    return found[0] if len(found) == 1 else None
