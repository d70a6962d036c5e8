"""The shop as the kernels read it, and when an operation ends in it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_core.toolkit import Ints
from hfs_numba.jit import inlined, pointer
from hfs_numba.plan_lanes.calendars import finish
from hfs_numba.plan_lanes.wide_type import Cells, Lanes, larger, load, smaller, store, where

FIRST_MACHINE, MACHINES, POOLED, SETUPS, FAMILIES, NEEDS_JOB, UNBROKEN, LAGGED = range(8)
TIMES, CALENDAR, FIRST_SETUPS, LINE = range(4)
NONE = -1


class Shop(NamedTuple):
    """A stage is *pooled* if its machines are alike and need no setups, so any of them will do.

    ``stages[stage]`` has the fields from `FIRST_MACHINE`, and ``machines[field]`` those from
    `TIMES`. They hold places in the flat ``times``, ``setups`` and ``calendars``, or `NONE`.
    A time of 0 means that the machine cannot run the job. A stage's setups have a row for each
    family that ran before, and then the rows for a machine's first job.
    """

    stages: Ints
    machines: Ints
    times: NDArray[np.signedinteger]
    setups: NDArray[np.signedinteger]
    calendars: Ints
    family: NDArray[np.signedinteger]
    lags: NDArray[np.signedinteger]
    release: NDArray[np.signedinteger]
    fits: NDArray[np.signedinteger]  # [line, job]: whether the line can take the job


class Stage(NamedTuple):
    """One stage of a `Shop`, as numbers and pointers, which inner loops read faster."""

    machines: int
    pooled: bool
    has_setups: bool
    families: int
    needs_job: bool
    unbroken: bool
    lagged: bool
    times_at: Cells
    calendar_at: Cells
    first_setups_at: Cells
    lines: Cells
    times: Cells
    setups: Cells
    calendars: Cells
    family: Cells
    lags: Cells


@inlined
def stage_of(shop: Shop, number: int) -> Stage:
    fields = pointer(shop.stages[number])
    first = fields[FIRST_MACHINE]
    return Stage(
        fields[MACHINES],
        fields[POOLED] > 0,
        fields[SETUPS] != NONE,
        fields[FAMILIES],
        fields[NEEDS_JOB] > 0,
        fields[UNBROKEN] > 0,
        fields[LAGGED] > 0,
        pointer(shop.machines[TIMES, first:]),
        pointer(shop.machines[CALENDAR, first:]),
        pointer(shop.machines[FIRST_SETUPS, first:]),
        pointer(shop.machines[LINE, first:]),
        pointer(shop.times),
        pointer(shop.setups[fields[SETUPS] :]),
        pointer(shop.calendars),
        pointer(shop.family[number]),
        pointer(shop.lags[number]),
    )


@inlined
def set_up(stage: Stage, machine: int, free: Lanes, arrival: Lanes, setup: Lanes) -> Lanes:
    """When both the job and the machine's setup are there."""
    if stage.needs_job:
        free = larger(free, arrival)
    calendar = stage.calendar_at[machine]
    if calendar == NONE:
        return larger(free + setup, arrival)
    return larger(finish(stage.calendars, calendar, free, setup, np.bool_(False)), arrival)


@inlined
def work(stage: Stage, machine: int, ready: Lanes, time: Lanes) -> Lanes:
    calendar = stage.calendar_at[machine]
    if calendar == NONE:
        return ready + time
    return finish(stage.calendars, calendar, ready, time, stage.unbroken)


@inlined
def take_from_pool(frees: Cells, count: int, ready: Lanes, end: Lanes) -> None:
    """``frees`` are sorted rows. The last machine that is free by ``ready`` gets a new end."""
    kept = load(frees, 0)
    for row in range(1, count):
        free = load(frees, row)
        store(frees, row - 1, where(free <= ready, kept, smaller(free, end)))
        kept, end = free, larger(free, end)
    store(frees, count - 1, end)
