"""Reading a schedule back, also after a person and a spreadsheet program have been at it."""

from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeVar

import numpy as np

from hfs_core import InputError, Instance, Operation, Schedule, Source, Timetable, notice
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_tables.cells import Cell, Sheet, brief, listed, text_of
from hfs_tables.decoding import sheets_of
from hfs_tables.plans.escaping import Names
from hfs_tables.plans.listings import (
    END,
    JOB,
    LONGEST_PREAMBLE,
    MACHINE,
    STAGE,
    START,
    Extra,
    Listing,
    listing_of,
)
from hfs_tables.plans.lists import plan_id
from hfs_tables.plans.machines import Machines
from hfs_tables.plans.moments import Moment, Reading, readings
from hfs_tables.plans.progress import NOW, with_progress

T = TypeVar("T")
_MOST_NOTES = 5


class SheetPlan(NamedTuple):
    """What one sheet says. Where its end is empty, an operation ends as it starts."""

    listing: Listing
    operations: list[Operation]
    starts: list[Moment]
    ends: list[Moment | None]
    reading: Reading

    def extra(
        self, extra: Extra, convert: Callable[[Cell], T]
    ) -> Iterator[tuple[tuple[str, str], T]]:
        """The job and the stage, and the value, of each filled cell of a further column."""
        known: dict[Cell, T] = {}
        for index, at, column, cell in self.listing.filled(extra):
            try:
                if cell not in known:
                    known[cell] = convert(cell)
            except InputError as error:
                raise InputError(f"{self.listing.place_of(at, column)}: {error}") from None
            yield self.operations[index][:2], known[cell]

    def differs_from(self, other: "SheetPlan") -> bool:
        return Counter(self.operations) != Counter(other.operations)

    def is_as_written(self, sheets: list[Sheet]) -> bool:
        mark = self.id()
        return any(mark in row for sheet in sheets for row in sheet.rows[:LONGEST_PREAMBLE])

    def id(self) -> str:
        machines = map(text_of, self.listing.cells(MACHINE))
        rows = zip(self.operations, machines, self.starts, self.ends, strict=True)
        return plan_id(
            (row.job, row.stage, machine, start.as_written, (end or start).as_written)
            for row, machine, start, end in rows
        )


def read_timetable(source: Source, shop: Instance) -> Timetable:
    machine_names = [name for row in shop.machine_names for name in row if shop.has_machine_names]
    heads = sheets_of(source, names=[*shop.jobs, *shop.stages, *machine_names])
    sheets = [sheet.loaded() for sheet in heads]
    for sheet in sheets:
        if sheet.refusal:
            raise InputError(f"sheet {sheet.name}: {sheet.refusal}")
    listings = [listing for listing in map(listing_of, sheets) if listing]
    if not listings:
        raise InputError(
            "no schedule was found: it needs the columns job, stage, machine, start and end"
        )
    machines = Machines(shop, from_text=bool(listings[0].sheet.separator))
    tops = (row for sheet in sheets for row in sheet.rows[:LONGEST_PREAMBLE] if len(row) > 1)
    now = [row[1] for row in tops if row[0] == NOW]
    versions = {each.sheet.name: _version(each, shop, machines, now) for each in listings}
    version = _the_edited_one(versions, sheets)
    _point_out_unknown_machines(version, shop)
    plan = Timetable(_with_ends(version, shop) if None in version.ends else version.operations)
    return with_progress(plan, version, list(versions.values()), sheets, shop, machines)


def _version(listing: Listing, shop: Instance, machines: Machines, now: list[Cell]) -> SheetPlan:
    from_text = bool(listing.sheet.separator)
    jobs = listing.read(JOB, _one_of(Names(shop.jobs, from_text)))
    stages = listing.read(STAGE, _one_of(Names(shop.stages, from_text)))
    numbers = []
    for at, stage, cell in zip(listing.rows, stages, listing.read(MACHINE, _same), strict=True):
        try:
            numbers.append(machines.number(stage, cell))
        except InputError as error:
            raise InputError(f"{listing.place(at, MACHINE)}: {error}") from None
    versions = []
    for reading in readings(listing, shop, now):
        starts, ends = list(filter(None, listing.read(START, reading))), listing.read(END, reading)
        last = ((end or start).time for start, end in zip(starts, ends, strict=True))
        operations = map(Operation, jobs, stages, numbers, (each.time for each in starts), last)
        versions.append(SheetPlan(listing, list(operations), starts, ends, reading))
    if len(versions) == 1:
        return versions[0]
    # The shop's own times tell whether 1.234 has a decimal mark or a thousands separator.
    return max(versions, key=lambda each: _right_durations(each.operations, shop))


def _same(cell: Cell) -> Cell:
    return cell


def _one_of(names: Names) -> Callable[[Cell], str]:
    def convert(cell: Cell) -> str:
        meant = names.meant_by(cell)
        if len(meant) > 1:
            raise InputError(f"{brief(cell)} could be {listed(map(repr, meant))}; type it as text")
        return meant[0]

    return convert


def _right_durations(operations: list[Operation], shop: Instance) -> int:
    jobs = {name: index for index, name in enumerate(shop.jobs)}
    stages = {name: index for index, name in enumerate(shop.stages)}
    times = shop.times.tolist()
    return sum(
        (Decimal(end) - Decimal(start)) * shop.ticks_per_unit == times[jobs[job]][stages[stage]]
        for job, stage, _, start, end in operations
        if job in jobs and stage in stages
    )


def _point_out_unknown_machines(version: SheetPlan, shop: Instance) -> None:
    """A timetable holds numbers, so only this note can give the name as it was typed."""
    listing, jobs, places = version.listing, set(shop.jobs), dict[tuple[str, str], int]()
    for (at, cells), row in zip(listing.rows.items(), version.operations, strict=True):
        if row.machine < 1 and row.job in jobs and row.stage in shop.stages:
            places.setdefault((row.stage, brief(cells[MACHINE])), at)
    for (stage, name), at in list(places.items())[:_MOST_NOTES]:
        notice(f"{listing.place(at, MACHINE)}: {stage} has no machine {name!r}")


def _with_ends(version: SheetPlan, shop: Instance) -> list[Operation]:
    """Works out the ends that are empty, which is hard by hand where machines have breaks."""
    jobs, stages = ({name: at for at, name in enumerate(each)} for each in (shop.jobs, shop.stages))
    start, machine = np.zeros_like(shop.times), np.zeros_like(shop.times)
    cells = {}
    for index, row in enumerate(version.operations):
        if row.job in jobs and row.stage in stages:
            cell, ticks = (jobs[row.job], stages[row.stage]), shop.to_ticks(row.start)
            if 0 <= ticks <= MAX_TOTAL_TICKS and 1 <= row.machine <= shop.machines[cell[1]]:
                start[cell], machine[cell] = ticks, row.machine - 1
            if version.ends[index] is None:
                cells[index] = cell
    lengths = np.where(shop.times > 0, Schedule(shop, start, machine).end - start, 0)
    operations = list(version.operations)
    for index, cell in cells.items():
        length = Decimal(int(lengths[cell])) / shop.ticks_per_unit
        operations[index] = operations[index]._replace(
            end=Decimal(operations[index].start) + length
        )
    notice(f"where End is empty, it is worked out from Start ({len(cells):,} of the rows)")
    return operations


def _the_edited_one(read: dict[str, SheetPlan], sheets: list[Sheet]) -> SheetPlan:
    """A workbook lists its operations twice. The Plan ID tells which list is still as written."""
    versions = {name: version.operations for name, version in read.items()}
    first, *others = versions.values()
    if all(Counter(other) == Counter(first) for other in others):
        return next(iter(read.values()))
    edited = [name for name, version in read.items() if not version.is_as_written(sheets)]
    if edited and all(Counter(versions[name]) == Counter(versions[edited[0]]) for name in edited):
        stale = listed(name for name in versions if name not in edited)
        notice(f"the schedule is read from the edited sheet {edited[0]}; {stale} is out of date")
        return read[edited[0]]
    names = edited or list(versions)
    counted = [Counter(versions[name]) for name in names]
    odd = next(op for each in counted for op in each if any(o[op] != each[op] for o in counted))
    raise InputError(
        f"the sheets {listed(names)} give different schedules, as for {odd.job} at {odd.stage}; "
        "make them agree, or keep only the one that is meant"
    )
