"""The work that has not started, as a factory of its own. A search of that runs on the lanes."""

from collections.abc import Callable

import attrs
import numpy as np

from hfs_core import Instance, Schedule, Variant
from hfs_core.toolkit import Ints, Json
from hfs_factory.constraints.left_with import families_left
from hfs_factory.features import all_tables
from hfs_factory.ticks import StageTable


def work_left(factory: Callable[[list[Json]], Variant], plan: Schedule, now: int) -> Instance:
    """Its machines are closed until they are free, and set up as they were left."""
    shop, tables = plan.instance, all_tables(plan.instance).stages
    kept = plan.past.started if plan.past else (plan.start < now) & (shop.times > 0)
    left = [table.times * ~kept[:, stage] for stage, table in enumerate(tables)]
    shortest = [np.ma.masked_equal(times, 0).min(axis=0).filled(0) for times in left]
    machine = np.where(kept, plan.machine, -1)
    stages = [
        _stage_left(
            table,
            times,
            machine[:, stage],
            plan.end[:, stage],
            now,
            shop.ticks_per_unit,
            families_left(plan.past, shop, stage),
        )
        for stage, (table, times) in enumerate(zip(tables, left, strict=True))
    ]
    return attrs.evolve(
        shop,
        times=np.column_stack(shortest),
        release=np.maximum(
            shop.release * ~kept.any(axis=1), ((plan.end + shop.lags) * kept).max(axis=1)
        ),
        variant=factory(stages),
        constraints=[each for each in shop.constraints if not each.constrains],
    )


def _stage_left(
    table: StageTable,
    times: Ints,
    machine: Ints,
    end: Ints,
    now: int,
    unit: int,
    left: dict[int, int],
) -> Json:
    machines = []
    for k, calendar in enumerate(table.calendars):
        last = int((ends := end * (machine == k)).argmax())
        hours = {"closed": np.vstack([(0, max(ends[last], now)), calendar.closed]) / unit}
        if calendar.has_shifts:
            hours |= {"period": calendar.period / unit, "open": calendar.open / unit}
            hours["extra"] = calendar.extra / unit
        first = table.between[table.family[last]] if ends[last] else table.first[k]
        first = table.between[left[k]] if k in left else first
        own = [time / unit or None for time in times[k].tolist()]
        machines.append({"times": own, "calendar": hours, "first": first / unit})
    setups = {"family": table.family, "between": table.between / unit, "needs_job": table.needs_job}
    stage = {
        "machines": machines,
        "setups": setups,
        "lags": table.lags / unit,
        "unbroken": table.unbroken,
    }
    return stage  # type: ignore[return-value]  # a factory takes arrays for lists
