"""Calendars as flat arrays, and their arithmetic in numba's subset of Python. See `Calendar`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfs_core import NEVER
from hfs_core.toolkit import Ints
from hfs_factory.calendars import Calendar
from hfs_factory.ticks import StageTable

# The columns of `calendars`, of `open`, and of `closed`
PERIOD, LONGEST, OPEN_FROM, OPEN_TO, CLOSED_FROM, CLOSED_TO, EXTRA_TO, SINCE, UNTIL = range(9)
BEGIN, WORK_BEFORE, WORK_AFTER, REACH = range(4)
LOST, END = 2, 3


class CalendarTables(NamedTuple):
    """A calendar's `SINCE` and `UNTIL` hold the working span that was last looked up.

    The next operation most often lies in it too, and then needs no look-up. In ``closed``, a
    calendar's extra spans follow its closed ones, and lose a negative time.
    """

    of_machine: Ints  # [stage, machine]
    unbroken: Ints  # [stage]
    calendars: Ints
    open: Ints
    closed: Ints


def calendar_tables(stages: Sequence[StageTable]) -> CalendarTables:
    numbers: dict[Calendar, int] = {}
    of_machine = np.zeros((len(stages), max(len(each.calendars) for each in stages)), np.int64)
    for row, table in zip(of_machine, stages, strict=True):
        row[: len(table.calendars)] = [numbers.setdefault(c, len(numbers)) for c in table.calendars]
    rows, opened, closed = list[list[int]](), list[Ints](), list[Ints]()
    for each in numbers:
        shifts, stops, work = sum(map(len, opened)), sum(map(len, closed)), each.open_work
        ranges = shifts, shifts + len(each.open), stops, stops + len(each.closed)
        extras = ranges[-1] + len(each.extra)
        rows.append([each.period, each.longest, *ranges, extras, 0, 2 * NEVER * each.always_open])
        opened.append(np.column_stack((each.open[:, 0], work[:-1], work[1:], each.reach)))
        for spans, before, lost in (
            (each.closed, each.closed_work, each.lost),
            (each.extra, each.extra_work, -each.gained),
        ):
            closed.append(np.column_stack((spans[:, 0], before, lost[1:], spans[:, 1])))
    unbroken = np.array([each.unbroken for each in stages], np.int64)
    return CalendarTables(
        of_machine, unbroken, np.array(rows), *map(np.concatenate, (opened, closed))
    )


def is_open(tables: CalendarTables, calendar: int, start: int, time: int) -> bool:
    """True only if the machine works without a pause. False may mean that it is not known."""
    return tables.calendars[calendar, SINCE] <= start <= tables.calendars[calendar, UNTIL] - time


def worked(tables: CalendarTables, calendar: int, time: int) -> int:
    """The working ticks before a time."""
    row, opened, closed = tables.calendars[calendar], tables.open, tables.closed
    periods, rest = divmod(time, row[PERIOD])
    work = periods * opened[row[OPEN_TO] - 1, WORK_AFTER]
    span = _last_at_most(opened, BEGIN, row[OPEN_FROM], row[OPEN_TO], rest)
    if span >= row[OPEN_FROM]:
        work += min(
            opened[span, WORK_BEFORE] + rest - opened[span, BEGIN], opened[span, WORK_AFTER]
        )
    extra = _last_at_most(closed, BEGIN, row[CLOSED_TO], row[EXTRA_TO], time)
    if extra >= row[CLOSED_TO]:
        work -= closed[extra, LOST]
        if time < closed[extra, END]:
            work = closed[extra, WORK_BEFORE] + time - closed[extra, BEGIN]
    stop = _last_at_most(closed, BEGIN, row[CLOSED_FROM], row[CLOSED_TO], time)
    if stop >= row[CLOSED_FROM]:
        return max(work - closed[stop, LOST], closed[stop, WORK_BEFORE])
    return work


def moment(tables: CalendarTables, calendar: int, work: int) -> int:
    """When the working tick with this number begins. Its span is noted."""
    row, opened, closed = tables.calendars[calendar], tables.open, tables.closed
    stop, since = _last_at_most(closed, WORK_BEFORE, row[CLOSED_FROM], row[CLOSED_TO], work), 0
    if stop >= row[CLOSED_FROM]:
        work, since = work + closed[stop, LOST], closed[stop, END]
    extra, until = _last_at_most(closed, WORK_BEFORE, row[CLOSED_TO], row[EXTRA_TO], work), 0
    begin = time = 0
    if extra >= row[CLOSED_TO]:
        begin, until = closed[extra, BEGIN], closed[extra, END]
        time, work = begin + work - closed[extra, WORK_BEFORE], work + closed[extra, LOST]
    if time >= until:
        periods, rest = divmod(work, opened[row[OPEN_TO] - 1, WORK_AFTER])
        span = _last_at_most(opened, WORK_BEFORE, row[OPEN_FROM], row[OPEN_TO], rest)
        origin = periods * row[PERIOD]
        begin, until = origin + opened[span, BEGIN], origin + opened[span, REACH]
        time = begin + rest - opened[span, WORK_BEFORE]
    row[SINCE] = since if row[PERIOD] == 1 else max(since, begin)
    row[UNTIL] = min(until, closed[stop + 1, BEGIN]) if stop + 1 < row[CLOSED_TO] else until
    return time


def first_fit(tables: CalendarTables, calendar: int, start: int, time: int) -> int:
    """The first start from ``start`` on, after which the machine works that long with no pause."""
    if time > tables.calendars[calendar, LONGEST]:
        return NEVER
    work = worked(tables, calendar, start)
    while True:
        start = moment(tables, calendar, work)
        if tables.calendars[calendar, UNTIL] - start >= time:
            return start
        work += tables.calendars[calendar, UNTIL] - start


def _last_at_most(table: Ints, column: int, low: int, high: int, value: int) -> int:
    """The last of the rows from ``low`` to ``high`` that has no more than the value, or low - 1."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if table[middle, column] <= value else (low, middle)
    return low - 1
