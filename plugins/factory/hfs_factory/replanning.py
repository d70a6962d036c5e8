"""Replanning: keep the work that has started, plan the rest afresh, and move little."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hfs_core import Instance, Schedule, Timetable, Variant
from hfs_core.toolkit import Ints
from hfs_factory.so_far import SoFar, so_far
from hfs_factory.ticks import StageTable, Tables

# Each try to move work back times the whole plan. This many operations take about two seconds.
_MOST_OPERATIONS_TIMED = 150_000


def replan(
    instance: Instance,
    tables: Callable[[Instance], Tables],
    factory: Callable[[list[Any]], Variant],
    plan: Timetable,
    now: int,
    solve: Callable[[Instance, Schedule], Schedule],
) -> Schedule:
    shop = tables(instance)
    old = so_far(instance, shop, plan, now)
    mended = _timed(instance, shop, old, old.start, old.machine)
    rest = _work_left(instance, shop, old, factory)
    left = tables(rest)
    start = _timed(rest, left, so_far(rest, left, Timetable([]), now), mended.start, mended.machine)
    found = solve(rest, start)
    fresh = _timed(instance, shop, old, found.start, found.machine)
    if fresh.cost_ticks >= mended.cost_ticks:
        return mended
    return _moved_back(fresh, shop, old)


def _timed(instance: Instance, shop: Tables, old: SoFar, wish: Ints, machine: Ints) -> Schedule:
    """The kept work, then each operation on its machine, at its wished start or soon after.

    An operation with no machine goes last, where it ends earliest.
    """
    start, chosen = old.start * old.kept, np.where(old.kept, old.machine, machine)
    arrival = old.arrival.tolist()
    for stage, table in enumerate(shop.stages):
        last, free = list(old.last[stage]), list(old.free[stage])
        jobs = np.flatnonzero((instance.times[:, stage] > 0) & ~old.kept[:, stage]).tolist()
        wishes, machines = wish[:, stage].tolist(), machine[:, stage].tolist()
        for job in sorted(
            jobs, key=lambda j: (0, wishes[j]) if machines[j] >= 0 else (1, arrival[j])
        ):
            options = []
            for k in (
                [machines[job]]
                if machines[job] >= 0
                else np.flatnonzero(table.times[:, job]).tolist()
            ):
                # Only the job that was next in the old plan can have had its setup already.
                since = free[k] if job == old.next[stage][k] else max(free[k], old.now)
                setup = table.setup(k, last[k], job)
                begin, end = table.place(job, k, arrival[job], since, setup)
                if begin < (earliest := max(old.now, wishes[job] if machines[job] >= 0 else 0)):
                    begin, end = table.place(job, k, earliest, 0, 0)
                options.append((end, k, begin))
            end, k, start[job, stage] = min(options)
            chosen[job, stage], last[k], free[k] = k, job, end
            arrival[job] = end + table.lags.item(job)
    return Schedule(instance, start, chosen)


def _moved_back(schedule: Schedule, shop: Tables, old: SoFar) -> Schedule:
    """Put work back where it was planned, if that costs nothing: by job, then by operation."""
    instance = schedule.instance

    def moved(other: Schedule) -> Any:
        return (old.machine >= 0) & ((other.start != old.start) | (other.machine != old.machine))

    def rank(other: Schedule) -> tuple[Any, ...]:
        return (
            other.cost_ticks,
            moved(other).sum(),
            (moved(other) & (other.machine != old.machine)).sum(),
        )

    tries = _MOST_OPERATIONS_TIMED // max(1, int(np.count_nonzero(instance.times[~old.kept])))
    while True:
        before = schedule
        # The last jobs go first, since moving them back pushes nothing else.
        jobs = np.argsort(-schedule.completion, kind="stable")
        groups = [(job, slice(first, None)) for first in range(instance.n_stages) for job in jobs]
        for cells in [*groups, *map(tuple, np.argwhere(moved(schedule)))]:
            back = np.zeros(old.kept.shape, bool)
            back[cells] = moved(schedule)[cells]
            if not back.any():
                continue
            if (tries := tries - 1) < 0:
                return schedule
            wish, machine = np.where(
                back, (old.start, old.machine), (schedule.start, schedule.machine)
            )
            schedule = min(schedule, _timed(instance, shop, old, wish, machine), key=rank)
        if schedule is before:
            return schedule


def _work_left(
    instance: Instance, shop: Tables, old: SoFar, factory: Callable[[list[Any]], Variant]
) -> Instance:
    """A factory whose machines are closed until they are free, and set up as they were left."""
    left = [table.times * ~old.kept[:, stage] for stage, table in enumerate(shop.stages)]
    shortest = [np.ma.masked_equal(times, 0).min(axis=0).filled(0) for times in left]
    stages = [
        _stage_left(instance, table, times, old, stage)
        for stage, (table, times) in enumerate(zip(shop.stages, left, strict=True))
    ]
    return Instance(
        np.column_stack(shortest),
        instance.machines,
        **{key: getattr(instance, key) for key in _CARRIED_OVER},
        release=old.arrival,
        variant=factory(stages),
    )


_CARRIED_OVER = (
    "jobs",
    "stages",
    "clock",
    "start",
    "ticks_per_unit",
    "due",
    "weights",
    "objective",
)


def _stage_left(instance: Instance, table: StageTable, times: Ints, old: SoFar, stage: int) -> Any:
    unit, machines = instance.ticks_per_unit, []
    for k, calendar in enumerate(table.calendars):
        hours: dict[str, Any] = {}
        if calendar.has_shifts:
            hours = {"period": calendar.period / unit, "open": calendar.open / unit}
        hours["closed"] = np.vstack([(0, max(old.free[stage][k], old.now)), calendar.closed]) / unit
        last = old.last[stage][k]
        first = table.first[k] if last < 0 else table.between[table.family[last]]
        own = [time / unit or None for time in times[k].tolist()]
        machines.append({"times": own, "calendar": hours, "first": first / unit})
    setups = {"family": table.family, "between": table.between / unit, "needs_job": table.needs_job}
    return {
        "machines": machines,
        "setups": setups,
        "lags": table.lags / unit,
        "unbroken": table.unbroken,
    }
