"""The table of shifts: the working hours of every week."""

import datetime
import re
from typing import NamedTuple

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column, Names
from hfs_tables.books.dates import DAY
from hfs_tables.books.parts import Part
from hfs_tables.books.plant import Plant
from hfs_tables.books.weekdays import weekdays_in
from hfs_tables.cells import Cell, brief, is_blank, listed, text_of
from hfs_tables.interpreting.names import filled_down
from hfs_tables.labels import plain, word_set
from hfs_tables.numerals import SECONDS_IN, is_skip, numeral_of
from hfs_tables.roles import Role
from hfs_tables.spelled_dates import seconds_of

Spans = list[list[float]]

HOUR, WEEK = 3600, 7 * DAY
_LONGEST_BREAK, _LONGEST_NIGHT = 3 * HOUR, 14 * HOUR
_TIME_OF_DAY = re.compile(r"(\d\d?)(?:[.h] ?([0-5]\d))? ?(?:([ap])\.?m\.?|h|uhr)?|(\d\d)([0-5]\d)")
_HALF_OF_DAY = re.compile(r"[ap]\.?m")
_SEVERAL = re.compile(r"\s*(?:[,;+&/]|\band\b)\s*")


class _Row(NamedTuple):
    """``begin`` and ``end`` are seconds since the beginning of each of its days."""

    number: int
    name: str
    days: frozenset[int]
    begin: int
    end: int


def shifts_of(parts: list[Part], start: datetime.datetime, amounts: Amounts) -> dict[str, Spans]:
    """Each shift's spans in the week that begins at the start, in the shop's unit."""
    shifts: dict[str, Spans] = {}
    spellings: dict[str, str] = {}
    passed, unit = (
        start.weekday() * DAY + int(seconds_of(start) % DAY),
        SECONDS_IN[str(amounts.unit)],
    )
    for part in parts:
        for row in _with_nights_whole(_rows_of(part, amounts.notes), part, amounts.notes):
            spans = shifts.setdefault(spellings.setdefault(plain(row.name), row.name), [])
            for opens in ((day * DAY + row.begin - passed) % WEEK for day in sorted(row.days)):
                spans.append([opens / unit, (opens + row.end - row.begin) / unit])
    return shifts


def _rows_of(part: Part, notes: list[str]) -> list[_Row]:
    hours = hours_between(part.needed(Role.FROM), part.needed(Role.TO))
    named = part.column(Role.SHIFT) or next((c for c in part.columns[:1] if not c.role), None)
    names = filled_down(named.each(lambda cell: cell)) if named else [""] * len(hours)
    days = weekdays_in(column) if (column := part.column(Role.DAYS)) else [[*range(7)]] * len(hours)
    if column is None or any(map(is_blank, column.cells)):
        notes.append(part.sheet.at("a shift with no Days is worked every day"))
    return [_Row(r, text_of(names[r]), frozenset(days[r]), *hours[r]) for r in range(len(hours))]


def _with_nights_whole(rows: list[_Row], part: Part, notes: list[str]) -> list[_Row]:
    """After a break in the night, a shift goes on from the day on which it began."""
    whole = list(rows)
    for first in (row for row in rows if row.begin >= DAY // 2):
        own = [row for row in rows if plain(row.name) == plain(first.name) and row is not first]
        end, later = first.end, []
        for row in sorted(own, key=lambda row: (row.begin - first.begin) % DAY):
            # Tue-Sat after Mon-Fri names the right days already.
            is_named_rightly = {(day - 1) % 7 for day in row.days} <= first.days
            lead = DAY * (row.begin < first.begin)
            if row.days <= first.days and 0 <= row.begin + lead - end <= _LONGEST_BREAK:
                end = row.end + lead
                later += [row] * (lead > 0 and not is_named_rightly)
        for row in later if end - first.begin <= _LONGEST_NIGHT else ():
            if whole[row.number] is row:
                whole[row.number] = row._replace(begin=row.begin + DAY, end=row.end + DAY)
                place = part.table.row_place(row.number)
                said = f"{place} is read as the rest of the night that begins on its Days"
                notes.append(part.sheet.at(said))
    return whole


def hours_between(first: Column, last: Column, may_be_empty: bool = False) -> list[tuple[int, int]]:
    """Each row's times of day, in seconds. An end may be on the next day."""
    begins = first.each(lambda cell: 0 if may_be_empty and is_skip(cell) else _time_of_day(cell))
    ends = last.each(lambda cell: DAY if may_be_empty and is_skip(cell) else _time_of_day(cell))
    for row, (begin, end) in enumerate(zip(begins, ends, strict=True)):
        if HOUR <= end < begin < 13 * HOUR and not _says_its_half(last.cells[row]):
            length = f"{(DAY + end - begin) / HOUR:g} hours"
            raise _afternoon_or_not(last, row, end, f"which would make {length}")
        # As in 8:00 to 12:00, and then 1:00 to 5:00
        after_lunch = row and 11 * HOUR <= ends[row - 1] <= begin + 12 * HOUR <= 14 * HOUR
        if (
            after_lunch
            and begin >= HOUR
            and end < 8 * HOUR
            and not _says_its_half(first.cells[row])
        ):
            raise _afternoon_or_not(first, row, begin, "before the row above it")
    return [(a, a + ((b - a) % DAY or DAY)) for a, b in zip(begins, ends, strict=True)]


def _says_its_half(cell: Cell) -> bool:
    return _HALF_OF_DAY.search(plain(text_of(cell))) is not None


def _afternoon_or_not(column: Column, row: int, time: int, otherwise: str) -> InputError:
    hour, minute = divmod(time // 60, 60)
    return InputError(
        f"{column.place(row)}: {hour}:{minute:02} could be in the afternoon, or in the morning, "
        f"{otherwise}. Write {hour + 12}:{minute:02}, or {hour}:{minute:02} am as text"
    )


def _time_of_day(cell: Cell) -> int:
    numeral, seconds = numeral_of(cell), -1
    if numeral and ":" in (numeral.unit or ""):
        seconds = round(numeral.value())
    elif numeral and not numeral.unit and 0 < numeral.value() < 1:
        seconds = round(numeral.value() * DAY)  # A time that has lost its format.
    elif parts := _TIME_OF_DAY.fullmatch(plain(text_of(cell))):
        hours, minutes, half = int(parts[1] or parts[4]), int(parts[2] or parts[5] or 0), parts[3]
        seconds = 3600 * (hours % 12 + 12 * (half == "p") if half else hours) + 60 * minutes
    if not 0 <= seconds <= DAY:
        raise ValueError(f"{brief(cell)!r} is no time of day such as 06:00 or 14:30")
    return seconds


def add_shifts(
    plant: Plant, shifts: dict[str, Spans], where: str, no_shift: str | None, notes: list[str]
) -> None:
    """``no_shift`` is the user's word on the machines that name none."""
    names, spans = Names(shifts, "shift", where), list(shifts.values())

    def worked_in(cell: Cell) -> list[int]:
        if names.get(cell) is None and plain(text_of(cell)) in word_set(vocabulary.ALWAYS):
            return []
        several = [cell] if names.get(cell) is not None else _SEVERAL.split(text_of(cell))
        return [names.find(each) for each in several]

    lacking = [machine.name for machine in plant.machines() if machine.shift is None]
    if lacking and len(shifts) > 1 and no_shift is None:
        raise InputError(
            f"{where} has the shifts {listed(shifts)}, but none is named for {listed(lacking)}. "
            "Name it in a column Shift of the machines or the stages, where 'always' is for a "
            "machine that never closes. Or give --no-shift all-shifts or --no-shift always-open"
        )
    worked = set[int]()
    for machine in plant.machines():
        numbers = [] if no_shift == "always-open" else list(range(len(shifts)))
        if machine.shift:
            column, cell = machine.shift
            try:
                numbers = worked_in(cell)
            except ValueError as reason:
                raise column.error(cell, reason) from None
        worked.update(numbers)
        machine.open = [span for number in numbers for span in spans[number]]
    if idle := [name for number, name in enumerate(shifts) if number not in worked]:
        notes.append(f"no machine works the shift {listed(idle)}; name it in a column Shift")
