"""The factory's constraints. This reads the factory's own data, and shares no decoder's code."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hfs_core import Schedule
from hfs_core.toolkit import Ints
from hfs_factory.stages import Hours, Machine, Stage


def violations(schedule: Schedule, stages: Sequence[Stage]) -> Iterator[str]:
    shop = schedule.instance
    arrival, lag = shop.release, np.zeros(shop.n_jobs, np.int64)
    for number, stage in enumerate(stages):
        by_start = np.argsort(schedule.start[:, number], kind="stable")
        for index, machine in enumerate(stage.each_machine(shop.machines[number])):
            jobs = by_start[schedule.machine[by_start, number] == index]
            if len(jobs):
                faults = _faults(schedule, number, stage, machine, jobs, arrival[jobs], lag[jobs])
                place = f"{shop.stages[number]} on {shop.machine_names[number][index]}"
                for rule, job, detail in faults:
                    yield f"{rule}: {shop.jobs[job]} at {place} {detail}"
        visits = shop.times[:, number] > 0
        own = 0 if stage.lags is None else _ticks(stage.lags, shop.ticks_per_unit)
        lag = np.where(visits, own, lag)
        arrival = np.where(visits, schedule.end[:, number] + lag, arrival)


def _faults(
    schedule: Schedule,
    number: int,
    stage: Stage,
    machine: Machine,
    jobs: Ints,
    arrival: Ints,
    lag: Ints,
) -> Iterator[tuple[str, int, str]]:
    """The broken rules on one machine, whose jobs are in order of start."""
    shop, scale = schedule.instance, schedule.instance.ticks_per_unit
    start, end = schedule.start[jobs, number], schedule.end[jobs, number]

    def when(ticks: Any) -> str:
        return shop.format_moment(shop.to_units(ticks))

    def length(ticks: Any) -> str:
        return shop.format_time(shop.to_units(ticks))

    needed = shop.times[jobs, number]
    if machine.times is not None:
        needed = _ticks(machine.times[jobs], scale)
    free = np.append(0, end[:-1])
    since = np.maximum(free, arrival) if stage.setups and stage.setups.needs_job else free
    moments = np.array([since, start, start + 1, end])
    before, at_start, after_start, at_end = _working_time(machine.hours or Hours(), scale, moments)
    has = at_end - at_start
    for k in np.flatnonzero(needed <= 0):
        yield "wrong machine", jobs[k], f"starts at {when(start[k])}, but cannot run there"
    for k in np.flatnonzero(after_start == at_start):
        yield "machine closed", jobs[k], f"starts at {when(start[k])}, outside the working hours"
    for k in np.flatnonzero((needed > 0) & (has != needed)):
        detail = f"has {length(has[k])} of work by {when(end[k])}, but needs {length(needed[k])}"
        yield "wrong working time", jobs[k], detail
    for k in np.flatnonzero((has < end - start) & stage.unbroken):
        detail = f"pauses between {when(start[k])} and {when(end[k])}, but must be unbroken"
        yield "broken operation", jobs[k], detail
    for k in np.flatnonzero((lag > 0) & (start < arrival)):
        detail = f"starts at {when(start[k])}, before its lag of {length(lag[k])} ends"
        yield "lag too short", jobs[k], f"{detail} at {when(arrival[k])}"
    if stage.setups:
        family = stage.setups.family[jobs]
        later = stage.setups.between[family[:-1], family[1:]]
        setup, room = _ticks(np.append(machine.first[family[0]], later), scale), at_start - before
        for k in np.flatnonzero((setup > 0) & (room < setup)):
            which = f"setup after {shop.jobs[jobs[k - 1]]}" if k else "first setup"
            detail = (
                f"starts at {when(start[k])}, but its {which} needs {length(setup[k])} of "
                f"working time from {when(since[k])}, and has {length(max(room[k], 0))}"
            )
            yield "setup too short", jobs[k], detail


def _ticks(times: Any, scale: int) -> Ints:
    return np.rint(np.asarray(times) * scale).astype(np.int64)


def _working_time(hours: Hours, scale: int, moments: Ints) -> Ints:
    """How long the machine has worked by each moment."""

    def in_shifts(times: Ints) -> Ints:
        if not hours.period:
            return times
        period, spans = _ticks(hours.period, scale), _ticks(hours.open, scale)
        return times // period * _covered(spans, period) + _covered(spans, times % period)

    total = in_shifts(moments)
    if hours.closed:
        total = total - _covered(in_shifts(_ticks(hours.closed, scale)), total)
    return total


def _covered(spans: Ints, times: Any) -> Ints:
    """How much of the sorted spans lies before each time. Floats are exact at these sizes."""
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.column_stack((lengths.cumsum() - lengths, lengths.cumsum()))
    return np.rint(np.interp(times, spans.ravel(), totals.ravel())).astype(np.int64)
