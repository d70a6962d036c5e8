"""What each machine does in a schedule: its setups and its pauses."""

import itertools
from collections.abc import Iterator

import numpy as np

from hfs_core import Schedule, Span, notice
from hfs_core.toolkit import Ints
from hfs_factory.calendars import Calendar
from hfs_factory.constraints.left_with import families_left, first_open
from hfs_factory.ticks import Tables

MOST_PAUSES = 200_000
"""A schedule with more lists none, since their number grows with the length of the operations."""


def _machines(schedule: Schedule, shop: Tables) -> Iterator[tuple[int, int, Calendar, Ints, Ints]]:
    """Each machine's stage, number and calendar, a job of each load in order, and their setups."""
    for stage, table in enumerate(shop.stages):
        order = np.argsort(schedule.start[:, stage], kind="stable")
        left = families_left(schedule.past, schedule.instance, stage)
        for machine, calendar in enumerate(table.calendars):
            jobs = order[(schedule.machine[order, stage] == machine) & schedule.leads[order, stage]]
            family = table.family[jobs]
            first, later = table.first[machine, family[:1]], table.between[family[:-1], family[1:]]
            times = np.append(first, later)
            if machine in left and (at := first_open(schedule, stage, jobs)) < len(jobs):
                times[at] = table.between[left[machine], family[at]]
            yield stage, machine, calendar, jobs, times


def setup_times(schedule: Schedule, shop: Tables) -> Ints:
    times = np.zeros_like(schedule.start)
    for stage, _, _, jobs, own in _machines(schedule, shop):
        times[jobs, stage] = own
    return times


def work_times(schedule: Schedule, shop: Tables) -> Ints:
    times, start, end = np.zeros_like(schedule.start), schedule.start, schedule.end
    for stage, _, calendar, jobs, _ in _machines(schedule, shop):
        times[jobs, stage] = calendar.worked(end[jobs, stage]) - calendar.worked(start[jobs, stage])
    return np.take_along_axis(times, schedule.leader, axis=0)


def setups(schedule: Schedule, shop: Tables) -> list[Span]:
    """A setup ends as late as it can, and is in parts if it pauses."""
    wholes = []
    for stage, machine, calendar, jobs, times in _machines(schedule, shop):
        work = calendar.worked(schedule.start[jobs, stage])
        since, until = calendar.moment(np.maximum(work - times, 0)), calendar.moment(work - 1) + 1
        for job, *moments in np.column_stack((jobs, since, until))[times > 0].tolist():
            wholes.append((Span("setup", job, stage, machine, *moments), calendar))
    return _in_parts(wholes) or [whole for whole, _ in wholes]


def pauses(schedule: Schedule, shop: Tables) -> list[Span]:
    """The breaks within operations."""
    wholes = []
    for stage, machine, calendar, jobs, _ in _machines(schedule, shop):
        start, end = schedule.start[jobs, stage], schedule.end[jobs, stage]
        is_paused = calendar.worked(end) - calendar.worked(start) < end - start
        for job, *moments in np.column_stack((jobs, start, end))[is_paused].tolist():
            wholes.append((Span("pause", job, stage, machine, *moments), calendar))
    return _in_parts(wholes)


def _in_parts(wholes: list[tuple[Span, Calendar]]) -> list[Span]:
    parts = (part for whole, calendar in wholes for part in _parts(whole, calendar))
    found = list(itertools.islice(parts, len(wholes) + MOST_PAUSES + 1))
    if len(found) <= len(wholes) + MOST_PAUSES:
        return found
    notice(f"the schedule has more than {MOST_PAUSES:,} pauses, so they are not listed")
    return []


def _parts(whole: Span, calendar: Calendar) -> Iterator[Span]:
    """The breaks within an operation, or what they leave of a setup."""
    since = whole.start
    for begin, end in calendar.breaks(whole.start, whole.end):
        yield Span(*whole[:4], *((begin, end) if whole.kind == "pause" else (since, begin)))
        since = end
    if whole.kind == "setup":
        yield Span(*whole[:4], since, whole.end)
