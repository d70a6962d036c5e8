"""Replanning: keep the work that has started, plan the rest afresh, and move little."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hfs_core import Costing, Instance, Schedule, Timetable, Variant, notice
from hfs_core.toolkit import Ints
from hfs_factory.mending import Mending
from hfs_factory.so_far import SoFar, so_far
from hfs_factory.ticks import StageTable, Tables
from hfs_factory.wishes import Wishes, timed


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
    mending = Mending(instance, shop, old)
    mended = mending.mended()
    rest = _work_left(instance, shop, old, factory)
    left = tables(rest)
    nothing_yet = so_far(rest, left, Timetable([]), now)
    found = solve(rest, timed(rest, left, nothing_yet, Wishes.of(mended)))
    fresh = timed(instance, shop, old, Wishes.of(found))
    if fresh.cost_ticks >= mended.cost_ticks:
        return mended
    fresh = mending.moved_back(fresh)
    if (fewer := int(mending.moved(mended).sum())) < mending.moved(fresh).sum():
        cost = Costing(instance).format(mended.cost)
        notice(f"a plan with fewer moves ({fewer:,}) would cost {cost}")
    return fresh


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
