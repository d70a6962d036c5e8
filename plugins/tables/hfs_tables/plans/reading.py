"""Reading a schedule back, also after a person and a spreadsheet program have been at it."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

import attrs

from hfs_core import InputError, Instance, Operation, Source, Timetable, notice
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from hfs_tables.cells import Cell, Fault, Sheet, brief, column_letters, is_blank, listed, text_of
from hfs_tables.decoding import sheets_of
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import Label, heading_of, label_of
from hfs_tables.numerals import SECONDS_IN, Numeral, numeral_of, whole_number
from hfs_tables.plans.lists import plan_id
from hfs_tables.plans.shielding import Names

T = TypeVar("T")

_COLUMNS = (Label.JOB, Label.STAGE, Label.MACHINE, Label.START, Label.END)
_LONGEST_PREAMBLE = 40
_NUMBERED_MACHINE = re.compile(r"[^\W\d_]+[ .#-]*(\d{1,9})")


@attrs.frozen
class Listing:
    """The rows of a sheet that list operations, each cut down to job, stage, machine and times."""

    sheet: Sheet
    columns: list[int]
    rows: dict[int, list[Cell]]

    def read(self, field: int, convert: Callable[[Cell], T]) -> list[T]:
        """A column's values. Each different cell is converted once."""
        known: dict[Cell, T] = {}
        for at, row in self.rows.items():
            if (cell := row[field]) not in known:
                try:
                    if isinstance(cell, Fault) or is_blank(cell):
                        raise InputError(fault_of(cell if cell is not None else ""))
                    known[cell] = convert(cell)
                except InputError as error:
                    sheet = f"sheet {self.sheet.name}: " if self.sheet.name else ""
                    place = f"row {at + 1}, column {column_letters(self.columns[field])}"
                    raise InputError(f"{sheet}{place}: {error}") from None
        return [known[row[field]] for row in self.rows.values()]


def read_timetable(source: Source, shop: Instance) -> Timetable:
    sheets = sheets_of(source, names=[*shop.jobs, *shop.stages])
    for sheet in sheets:
        if sheet.refusal:
            raise InputError(f"sheet {sheet.name}: {sheet.refusal}")
    listings = [listing for listing in map(_listing, sheets) if listing]
    if not listings:
        raise InputError(
            "no schedule was found: it needs the columns job, stage, machine, start and end"
        )
    versions = {each.sheet.name: _operations(each, shop) for each in listings}
    return Timetable(_the_edited_one(versions, sheets))


def _listing(sheet: Sheet) -> Listing | None:
    filled = (at for at, row in enumerate(sheet.rows) if not all(map(is_blank, row)))
    lacking = None
    for top in itertools.islice(filled, _LONGEST_PREAMBLE):
        labels = [label_of(heading_of(cell).name) for cell in sheet.rows[top][:100]]
        missing = [label for label in _COLUMNS if label not in labels]
        if not missing:
            columns = [_column_of(label, labels, sheet.rows[top]) for label in _COLUMNS]
            return Listing(sheet, columns, _rows_under(sheet, top, columns))
        if len(missing) == 1:
            lacking = missing[0].name.title()
    if lacking and sheet.name:
        # It may hold edits, which would be lost without a word.
        notice(f"the sheet {sheet.name} is not read, as it has no column {lacking}")
    return None


def _column_of(label: Label, labels: list[Label], header: list[Cell]) -> int:
    """Job, rather than an Order or a Product that someone has added beside it."""
    found = [column for column, each in enumerate(labels) if each is label]
    return max(found, key=lambda c: text_of(header[c]).strip().upper() == label.name)


def _rows_under(sheet: Sheet, top: int, columns: list[int]) -> dict[int, list[Cell]]:
    header, rows, width = sheet.rows[top], {}, max(columns) + 1
    for at, row in enumerate(sheet.rows[top + 1 :], top + 1):
        padded = row if len(row) >= width else [*row, *[""] * width]
        cells = [padded[column] for column in columns]
        if row != header and not _is_a_note(cells):
            rows[at] = cells
    return rows


def _is_a_note(cells: list[Cell]) -> bool:
    """Or a total. If the row was an operation after all, the check finds it missing."""
    if "" not in cells and None not in cells:
        return False
    job, stage, machine, start, end = (text_of(cell).strip() for cell in cells)
    if not (job and stage) and label_of(job or stage) is Label.TOTAL:
        return True
    return not (job or stage) or not (stage or machine) or not (machine or start or end)


def _operations(listing: Listing, shop: Instance) -> list[Operation]:
    from_text = bool(listing.sheet.separator)
    jobs = listing.read(0, _one_of(Names(shop.jobs, from_text)))
    stages = listing.read(1, _one_of(Names(shop.stages, from_text)))
    machines = listing.read(2, _machine)
    numerals = {numeral_of(cell) for row in listing.rows.values() for cell in row[3:]}
    doubtful = any(numeral and numeral.is_ambiguous for numeral in numerals)
    readings = []
    for mark in ("point", "comma") if doubtful else ("point",):
        starts, ends = (listing.read(field, _time_in(shop, mark)) for field in (3, 4))
        readings.append(list(map(Operation, jobs, stages, machines, starts, ends)))
    # The shop's own times tell whether 1.234 has a decimal mark or a thousands separator.
    return max(readings, key=lambda each: _right_durations(each, shop)) if doubtful else readings[0]


def _one_of(names: Names) -> Callable[[Cell], str]:
    def convert(cell: Cell) -> str:
        meant = names.meant_by(cell)
        if len(meant) > 1:
            raise InputError(f"{brief(cell)} could be {listed(map(repr, meant))}; type it as text")
        return meant[0]

    return convert


def _machine(cell: Cell) -> int:
    if match := _NUMBERED_MACHINE.fullmatch(text_of(cell).strip()):
        return int(match[1])
    if (number := whole_number(cell)) is None or abs(number) > MAX_TOTAL_TICKS:
        raise InputError(f"{brief(cell)!r} is not the number of a machine")
    return number


def _time_in(shop: Instance, mark: str) -> Callable[[Cell], Decimal]:
    def convert(cell: Cell) -> Decimal:
        if (numeral := numeral_of(cell)) is None:
            raise InputError(fault_of(cell))
        time = numeral.value(mark) * _units_in(numeral, shop, cell)
        if abs(time) > MAX_TOTAL_TICKS:
            raise InputError(f"the time {brief(cell)} is too large")
        if not time % 1:
            return time
        # Decimals past the limit are a formula's noise.
        return round(Decimal(f"{time:.15g}"), MAX_DECIMALS).normalize()

    return convert


def _units_in(numeral: Numeral, shop: Instance, cell: Cell) -> Decimal:
    if numeral.unit is None:
        return Decimal(1)
    if shop.clock is None:
        raise InputError(f"{brief(cell)} is a duration, but the shop's times are plain numbers")
    return Decimal(SECONDS_IN[numeral.unit]) / (60 if shop.clock == "h:mm" else 1)


def _right_durations(operations: list[Operation], shop: Instance) -> int:
    jobs = {name: index for index, name in enumerate(shop.jobs)}
    stages = {name: index for index, name in enumerate(shop.stages)}
    times = shop.times.tolist()
    return sum(
        (Decimal(end) - Decimal(start)) * shop.ticks_per_unit == times[jobs[job]][stages[stage]]
        for job, stage, _, start, end in operations
        if job in jobs and stage in stages
    )


def _the_edited_one(versions: dict[str, list[Operation]], sheets: list[Sheet]) -> list[Operation]:
    """A workbook lists its operations twice. The Plan ID tells which list is still as written."""
    first, *others = versions.values()
    if all(Counter(other) == Counter(first) for other in others):
        return first
    texts = {cell for sheet in sheets for row in sheet.rows[:_LONGEST_PREAMBLE] for cell in row}
    edited = [name for name, operations in versions.items() if plan_id(operations) not in texts]
    if edited and all(Counter(versions[name]) == Counter(versions[edited[0]]) for name in edited):
        stale = listed(name for name in versions if name not in edited)
        notice(f"the schedule is read from the edited sheet {edited[0]}; {stale} is out of date")
        return versions[edited[0]]
    names = edited or list(versions)
    counted = [Counter(versions[name]) for name in names]
    odd = next(op for each in counted for op in each if any(o[op] != each[op] for o in counted))
    raise InputError(
        f"the sheets {listed(names)} give different schedules, as for {odd.job} at {odd.stage}; "
        "make them agree, or keep only the one that is meant"
    )
