"""What each machine does in a schedule: when its operations end, its setups and its pauses."""

import itertools
from collections.abc import Iterator

import numpy as np

from hfs_core import Instance, Schedule, Span, notice
from hfs_core.toolkit import Ints
from hfs_factory.calendars import Calendar
from hfs_factory.ticks import Tables

MOST_PAUSES = 200_000
"""A schedule with more lists none, since their number grows with the length of the operations."""


def ends(instance: Instance, shop: Tables, start: Ints, machine: Ints) -> Ints:
    """On a machine that cannot run it, an operation takes the shop's time."""
    end = start + instance.times
    for stage, table in enumerate(shop.stages):
        for number, calendar in enumerate(table.calendars):
            jobs = np.flatnonzero(machine[:, stage] == number)
            own = table.times[number, jobs]
            time = np.where(own > 0, own, instance.times[jobs, stage])
            end[jobs, stage] = calendar.moment(calendar.worked(start[jobs, stage]) + time - 1) + 1
    return end


def _machines(schedule: Schedule, shop: Tables) -> Iterator[tuple[int, int, Calendar, Ints, Ints]]:
    """Each machine's stage, number and calendar, its jobs in order, and their setups."""
    for stage, table in enumerate(shop.stages):
        order = np.argsort(schedule.start[:, stage], kind="stable")
        for machine, calendar in enumerate(table.calendars):
            jobs = order[schedule.machine[order, stage] == machine]
            family = table.family[jobs]
            first, later = table.first[machine, family[:1]], table.between[family[:-1], family[1:]]
            yield stage, machine, calendar, jobs, np.append(first, later)


def busy(schedule: Schedule, shop: Tables) -> tuple[Ints, Ints]:
    work, setup = np.zeros_like(schedule.start), np.zeros_like(schedule.start)
    for stage, machine, _, jobs, setups in _machines(schedule, shop):
        work[jobs, stage], setup[jobs, stage] = shop.stages[stage].times[machine, jobs], setups
    return work, setup


def spans(schedule: Schedule, shop: Tables) -> list[Span]:
    """A setup ends as late as it can, and is in parts if it pauses. Pauses are of operations."""
    wholes: list[tuple[Span, Calendar]] = []
    for stage, machine, calendar, jobs, setups in _machines(schedule, shop):
        start, end = schedule.start[jobs, stage], schedule.end[jobs, stage]
        work = calendar.worked(start)
        since, until = calendar.moment(np.maximum(work - setups, 0)), calendar.moment(work - 1) + 1
        pauses = calendar.worked(end) - work < end - start
        for job, setup, paused, *times in np.column_stack(
            (jobs, setups, pauses, since, until, start, end)
        ).tolist():
            if setup:
                wholes.append((Span("setup", job, stage, machine, *times[:2]), calendar))
            if paused:
                wholes.append((Span("pause", job, stage, machine, *times[2:]), calendar))
    parts = (part for whole, calendar in wholes for part in _parts(whole, calendar))
    found = list(itertools.islice(parts, len(wholes) + MOST_PAUSES + 1))
    if len(found) <= len(wholes) + MOST_PAUSES:
        return found
    notice(f"the schedule has more than {MOST_PAUSES:,} pauses, so they are not listed")
    return [whole for whole, _ in wholes if whole.kind == "setup"]


def _parts(whole: Span, calendar: Calendar) -> Iterator[Span]:
    """The breaks within an operation, or what they leave of a setup."""
    since = whole.start
    for begin, end in calendar.breaks(whole.start, whole.end):
        yield Span(*whole[:4], *((begin, end) if whole.kind == "pause" else (since, begin)))
        since = end
    if whole.kind == "setup":
        yield Span(*whole[:4], since, whole.end)
