"""The tables of downtime and of overtime, which close or open machines once."""

from collections.abc import Iterator

from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column
from hfs_tables.books.dates import Dates
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.plant import Machine, Plant
from hfs_tables.books.shifts import hours_between
from hfs_tables.cells import brief, listed, text_of
from hfs_tables.labels import plain
from hfs_tables.numerals import SECONDS_IN, is_skip, numeral_of
from hfs_tables.roles import Role
from hfs_tables.spelled_dates import has_time_of_day


def add_spans(plant: Plant, part: Part, dates: Dates, amounts: Amounts) -> int:
    """Closes or opens the machines, and returns the number of spans."""
    spans = list(_spans(part, dates, amounts))
    stages, machines = part.column(Role.STAGE), part.column(Role.MACHINE, Role.MACHINES)
    for row, span in enumerate(spans):
        for machine in _named(plant, stages, machines, row):
            own = machine.extra if part.kind is Kind.OVERTIME else machine.closed
            own.append([max(time, 0) for time in span])
    for column in filter(None, (stages, machines)):
        column.used = True
    return len(spans)


def point_out_lost_overtime(plant: Plant, notes: list[str]) -> None:
    machines = [machine for machine in plant.machines() if machine.extra]
    if machines and not any(machine.open for machine in machines):
        notes.append("the overtime changes nothing, as its machines have no shift and never close")
    if down := [
        machine.name
        for machine in machines
        if any(max(a, c) < min(b, d) for a, b in machine.extra for c, d in machine.closed)
    ]:
        notes.append(f"downtime and overtime meet on {listed(down)}; the downtime holds")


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
        unit, hours = SECONDS_IN[str(amounts.unit)], hours_between(first, last, may_be_empty=True)
        ends = [(t or 0) + b / unit for t, (_, b) in zip(begins, hours, strict=True)]
        begins = [t if t is None else t + a / unit for t, (a, _) in zip(begins, hours, strict=True)]
    elif last:
        given = dates.moments(last, amounts, end_of_day=True)
        ends = [whole if end is None else end for end, whole in zip(given, ends, strict=True)]
        _point_out_whole_days(place, last, amounts.notes)
    for row, (begin, end) in enumerate(zip(begins, ends, strict=True)):
        if begin is None or end is None:
            raise place.error(place.cells[row], f"the {part.name.lower()} has no beginning")
        if end <= begin:
            wrong = last or place
            raise wrong.error(wrong.cells[row], f"the {part.name.lower()} must end after it begins")
        yield [begin, end]


def _point_out_whole_days(first: Column, last: Column, notes: list[str]) -> None:
    """A workbook stores midnight like a date with no time of day."""
    for row, (begin, end) in enumerate(zip(first.cells, last.cells, strict=True)):
        is_a_day = isinstance(end, str) and end and not (numeral_of(end) or has_time_of_day(end))
        if is_a_day and has_time_of_day(text_of(begin)):
            notes.append(f"{last.place(row)}: {brief(end)} is read as the end of that day")


def _named(plant: Plant, stages: Column | None, machines: Column | None, row: int) -> list[Machine]:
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
