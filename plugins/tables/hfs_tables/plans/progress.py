"""What a plan's file says beyond its operations: reports, pins, and what replanning must know."""

import contextlib
from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

import attrs

from hfs_core import InputError, Instance, Report, Timetable
from hfs_tables.cells import Cell, Sheet, brief, is_blank, text_of
from hfs_tables.labels import plain
from hfs_tables.plans.escaping import unescaped
from hfs_tables.plans.listings import LONGEST_PREAMBLE, Extra
from hfs_tables.plans.machines import Machines
from hfs_tables.plans.moments import Reading, length_reading
from hfs_tables.spelled_dates import has_time_of_day

if TYPE_CHECKING:
    from hfs_tables.plans.reading import SheetPlan

NOW, OPEN_TIME = "Now", "Open machine time"
_TIMES = Extra.ACTUAL_START, Extra.ACTUAL_END, Extra.EXPECTED_END
_MARKS = "finished", "running", "overdue"
_NO = {"", "0", "-", "no", "n", "false", "falsch", "nein", "non", "faux"}


def with_progress(
    plan: Timetable,
    chosen: "SheetPlan",
    versions: list["SheetPlan"],
    sheets: list[Sheet],
    shop: Instance,
    machines: Machines,
) -> Timetable:
    """Reports and pins count on every list of operations. The rest is as in the ``chosen`` one."""
    families = {}
    marked: dict[str, set[tuple[str, str]]] = {word: set() for word in (*_MARKS, "pinned")}
    for version in versions:
        marked["pinned"].update(cell for cell, yes in version.extra(Extra.PINNED, _is_yes) if yes)
        for cell, family in version.extra(Extra.FAMILY, text_of):
            families[cell] = unescaped(family, version.listing.sheet)
    for cell, words in chosen.extra(Extra.STATUS, lambda cell: plain(text_of(cell))):
        for word in set(words.replace(",", " ").split()).intersection(_MARKS):
            marked[word].add(cell)
    facts = {row[0]: row[1] for s in sheets for row in s.rows[:LONGEST_PREAMBLE] if len(row) > 1}
    return attrs.evolve(
        plan,
        progress=[report for each in versions for report in _reports(each, machines)],
        now=_time_or_none(chosen.reading, facts.get(NOW, "")),
        marked=marked | {"typed end": _typed_ends(chosen, versions, sheets, shop)},
        families=families,
        left_with=dict(each for sheet in sheets for each in _left_with(sheet, machines)),
        due=dict(each for version in versions for each in _due_times(version, shop)),
        open_time=_time_or_none(length_reading(shop), facts.get(OPEN_TIME, "")),
    )


def _is_yes(cell: Cell) -> bool:
    return plain(text_of(cell)) not in _NO


def _time_or_none(reading: Reading, cell: Cell) -> Decimal | None:
    """For a cell that hfs wrote, and that a plan can do without."""
    with contextlib.suppress(InputError):
        return moment.time if (moment := reading(cell)) else None
    return None


def _reports(version: "SheetPlan", machines: Machines) -> Iterator[Report]:
    def time(cell: Cell) -> Decimal | None:
        return moment.time if (moment := version.reading(cell)) else None

    told = [dict(version.extra(each, time)) for each in _TIMES]
    used = dict(version.extra(Extra.ACTUAL_MACHINE, lambda cell: cell))
    for cell in dict.fromkeys(cell for each in told for cell in each):
        machine = machines.number(cell[1], used[cell]) if cell in used else None
        if machine is not None and machine < 1:
            raise InputError(f"{cell[1]} has no machine {brief(used[cell])!r}, as {cell[0]} says")
        yield Report._make((*cell, *(each.get(cell) for each in told), machine))


def _typed_ends(
    chosen: "SheetPlan", versions: list["SheetPlan"], sheets: list[Sheet], shop: Instance
) -> set[tuple[str, str]]:
    """The list that is still as written tells. Without one, the durations do."""
    rows = [row for row, end in zip(chosen.operations, chosen.ends, strict=True) if end]
    for other in versions:
        written = {row[:2]: row.end for row in other.operations} if other is not chosen else {}
        typed = {row[:2] for row in rows if written.get(row[:2], row.end) != row.end}
        if typed or (written and other.differs_from(chosen)):
            return typed
    reading = length_reading(shop)
    work, pauses = (
        dict(chosen.extra(each, lambda cell: _time_or_none(reading, cell)))
        for each in (Extra.DURATION, Extra.PAUSE)
    )
    typed = {
        row[:2]
        for row in rows
        if (length := work.get(row[:2])) is not None
        and abs(Decimal(row.end) - Decimal(row.start) - length - (pauses.get(row[:2]) or 0))
        > Decimal("0.5") / shop.ticks_per_unit
    }
    return set() if typed and chosen.is_as_written(sheets) else typed


def _due_times(version: "SheetPlan", shop: Instance) -> Iterator[tuple[str, Decimal]]:
    def due(cell: Cell) -> Decimal | None:
        time, day = _time_or_none(version.reading, cell), 1440 * (60 if shop.clock != "h:mm" else 1)
        is_a_day = shop.start and time is not None and not has_time_of_day(text_of(cell))
        return None if time is None else time + day * bool(is_a_day)

    return ((job, time) for (job, _), time in version.extra(Extra.DUE, due) if time is not None)


def _left_with(sheet: Sheet, machines: Machines) -> Iterator[tuple[tuple[str, int], str]]:
    wanted = "stage", "machine", plain(Extra.SET_UP_FOR.value)
    for top, header in enumerate(sheet.rows[:LONGEST_PREAMBLE]):
        if set(headings := [plain(text_of(cell)) for cell in header[:200]]).issuperset(wanted):
            columns = list(map(headings.index, wanted))
            for row in sheet.rows[top + 1 :]:
                if len(row) > max(columns) and not is_blank(row[columns[2]]):
                    stage, family = (unescaped(text_of(row[c]), sheet) for c in columns[::2])
                    yield (stage, machines.number(stage, row[columns[1]])), family
            return
