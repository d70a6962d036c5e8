"""The tables of shifts and of downtime."""

import datetime
import re
from collections.abc import Iterator

from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column, Names
from hfs_tables.books.dates import DAY, Dates
from hfs_tables.books.parts import Part
from hfs_tables.books.plant import Machine, Plant
from hfs_tables.books.weekdays import weekdays_in
from hfs_tables.cells import Cell, brief, is_blank, listed, text_of
from hfs_tables.interpreting.names import filled_down
from hfs_tables.labels import plain
from hfs_tables.numerals import SECONDS_IN, is_skip, numeral_of
from hfs_tables.roles import Role
from hfs_tables.spelled_dates import has_time_of_day, seconds_of

Spans = list[list[float]]

WEEK = 7 * DAY
_TIME_OF_DAY = re.compile(r"(\d\d?)(?:[.h] ?([0-5]\d))? ?(?:([ap])\.?m\.?|h|uhr)?|(\d\d)([0-5]\d)")
_SEVERAL = re.compile(r"\s*(?:[,;+&/]|\band\b)\s*")


def shifts_of(parts: list[Part], start: datetime.datetime, amounts: Amounts) -> dict[str, Spans]:
    """Each shift's spans in the week that begins at the start, in the shop's unit."""
    shifts: dict[str, Spans] = {}
    spellings: dict[str, str] = {}
    passed, unit = (
        start.weekday() * DAY + int(seconds_of(start) % DAY),
        SECONDS_IN[str(amounts.unit)],
    )
    for part in parts:
        begins, ends = (part.needed(role).each(_time_of_day) for role in (Role.FROM, Role.TO))
        named = part.column(Role.SHIFT) or next((c for c in part.columns[:1] if not c.role), None)
        names = list(map(text_of, filled_down(named.each(lambda c: c)))) if named else None
        days = weekdays_in(column) if (column := part.column(Role.DAYS)) else None
        if column is None or any(map(is_blank, column.cells)):
            amounts.notes.append(part.sheet.at("a shift with no Days is worked every day"))
        for row, (begin, end) in enumerate(zip(begins, ends, strict=True)):
            name = names[row] if names else ""
            spans = shifts.setdefault(spellings.setdefault(plain(name), name), [])
            for day in days[row] if days else range(7):
                opens = (day * DAY + begin - passed) % WEEK
                spans.append([opens / unit, (opens + ((end - begin) % DAY or DAY)) / unit])
    return shifts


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


def add_shifts(plant: Plant, shifts: dict[str, Spans], where: str, notes: list[str]) -> None:
    names, spans = Names(shifts, "shift", where), list(shifts.values())
    worked, always = set[int](), []
    for machine in plant.machines():
        if machine.shift is None:
            numbers = [0] * (len(shifts) == 1)
            always += [machine.name] * (not numbers)
        else:
            column, cell = machine.shift
            several = [cell] if names.get(cell) is not None else _SEVERAL.split(text_of(cell))
            try:
                numbers = [names.find(each) for each in several]
            except ValueError as reason:
                raise column.error(cell, reason) from None
        worked.update(numbers)
        machine.open = [span for number in numbers for span in spans[number]]
    if always:
        notes.append(f"always open, for they have no shift: {listed(always)}")
    if idle := [name for number, name in enumerate(shifts) if number not in worked]:
        notes.append(f"no machine works the shift {listed(idle)}; name it in a column Shift")


def add_downtime(plant: Plant, part: Part, dates: Dates, amounts: Amounts) -> int:
    """Closes the machines, and returns the number of spans."""
    spans = list(_spans(part, dates, amounts))
    stages, machines = part.column(Role.STAGE), part.column(Role.MACHINE, Role.MACHINES)
    for row, span in enumerate(spans):
        for machine in _closed(plant, stages, machines, row):
            machine.closed.append([max(time, 0) for time in span])
    for column in filter(None, (stages, machines)):
        column.used = True
    return len(spans)


def _spans(part: Part, dates: Dates, amounts: Amounts) -> Iterator[list[float]]:
    day, first, last = (
        part.column(Role.DATE, Role.DAYS),
        part.column(Role.FROM),
        part.column(Role.TO),
    )
    place = day or first or part.needed(Role.FROM)
    begins = dates.moments(place, amounts, end_of_day=False)
    ends = dates.moments(place, amounts, end_of_day=True)
    if day and first and last:
        unit = SECONDS_IN[str(amounts.unit)]
        opens = first.each(lambda cell: 0 if is_skip(cell) else _time_of_day(cell))
        closes = last.each(lambda cell: DAY if is_skip(cell) else _time_of_day(cell))
        lengths = [((b - a) % DAY or DAY) / unit for a, b in zip(opens, closes, strict=True)]
        begins = [t if t is None else t + a / unit for t, a in zip(begins, opens, strict=True)]
        ends = [(begin or 0) + length for begin, length in zip(begins, lengths, strict=True)]
    elif last:
        given = dates.moments(last, amounts, end_of_day=True)
        ends = [whole if end is None else end for end, whole in zip(given, ends, strict=True)]
        _point_out_whole_days(place, last, amounts.notes)
    for row, (begin, end) in enumerate(zip(begins, ends, strict=True)):
        if begin is None or end is None:
            raise place.error(place.cells[row], "the downtime has no beginning")
        if end <= begin:
            wrong = last or place
            raise wrong.error(wrong.cells[row], "the downtime must end after it begins")
        yield [begin, end]


def _point_out_whole_days(first: Column, last: Column, notes: list[str]) -> None:
    """A workbook stores midnight like a date with no time of day."""
    for row, (begin, end) in enumerate(zip(first.cells, last.cells, strict=True)):
        is_a_day = isinstance(end, str) and end and not (numeral_of(end) or has_time_of_day(end))
        if is_a_day and has_time_of_day(text_of(begin)):
            notes.append(f"{last.place(row)}: {brief(end)} is read as the end of that day")


def _closed(
    plant: Plant, stages: Column | None, machines: Column | None, row: int
) -> list[Machine]:
    found = plant.machines()
    for column in filter(None, (stages, machines)):
        cell = column.cells[row]
        if is_skip(cell) or (plain(text_of(cell)) in ("*", "all") and not plant.knows(cell)):
            continue
        try:
            found = plant.machines_called(cell, found)
        except ValueError as reason:
            raise column.error(cell, reason) from None
    return found
