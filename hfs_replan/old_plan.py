"""An old plan, read against today's shop."""

import functools
import itertools
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import InputError, Instance, Operation, Schedule, Timetable
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.model.checking import marked_cells
from hfs_core.model.past import Cells
from hfs_core.model.schedule import ends_of
from hfs_core.timing.floor import NONE
from hfs_core.toolkit import Ints


class GoneRow(NamedTuple):
    """An operation of a job that is no longer in the shop. Indices and ticks."""

    job: str
    stage: int
    machine: int
    start: int
    end: int


class OldPlan:
    """Tables ``[job, stage]``, in ticks. ``machine`` is -1 where the plan has none of today's."""

    def __init__(self, shop: Instance, plan: Timetable) -> None:
        self.shop, self.timetable = shop, plan
        self.start, self.end = np.zeros((2, *shop.times.shape), np.int64)
        self.machine, self.is_listed = np.full_like(self.start, NONE), self.start > 0
        self.gone: list[GoneRow] = []
        if plan.operations:
            self._read(plan.operations)

    def _read(self, rows: Sequence[Operation]) -> None:
        shop, columns = self.shop, [[row[k] for row in rows] for k in range(5)]
        job, stage = _indices(columns[0], shop.jobs), _indices(columns[1], shop.stages)
        if (stage < 0).any():
            name = rows[int(stage.argmin())].stage
            raise InputError(f"the plan has the stage {name!r}, which is not in the shop")
        start, end = (_ticks(shop, times) for times in columns[3:])  # type: ignore[arg-type]
        machine = np.array(columns[2], np.int64) - 1
        machine[(machine < 0) | (machine >= np.array(shop.machines)[stage])] = NONE
        table = np.column_stack((stage, machine, start, end))
        for at in np.flatnonzero((job < 0) & (machine >= 0)).tolist():
            self.gone.append(GoneRow(rows[at].job, *table[at].tolist()))
        is_there = (job >= 0) & (shop.times[job, stage] > 0)
        cells = job[is_there], stage[is_there]
        counts = np.bincount(np.ravel_multi_index(cells, shop.times.shape), minlength=1)
        if counts.max() > 1:
            j, s = divmod(int(counts.argmax()), shop.n_stages)
            raise InputError(f"the plan has {shop.jobs[j]} at {shop.stages[s]} more than once")
        self.machine[cells], self.start[cells], self.end[cells] = table[is_there, 1:].T
        self.is_listed[cells] = True

    def marked(self, word: str) -> Cells:
        return marked_cells(self.shop, self.timetable, word) & self.is_listed

    @functools.cached_property
    def usable_machine(self) -> Ints:
        """Also -1 where the machine cannot run the job today."""
        jobs, machine = np.arange(self.shop.n_jobs), self.machine.copy()
        for stage, own in enumerate(machine.T):
            own[self.shop.machine_times(stage)[own, jobs] == 0] = NONE
        return machine

    @functools.cached_property
    def end_today(self) -> Ints:
        """When each operation would end in today's shop, from its old start."""
        return ends_of(self.shop, self.start.clip(0), self.machine)


def as_timetable(schedule: Schedule) -> Timetable:
    """With the families, as any job may have left the shop since."""
    then = schedule.instance
    families = {
        (job, stage): family
        for number, stage in enumerate(then.stages)
        for job, family in zip(then.jobs, then.families(number) or (), strict=False)
        if family is not None
    }
    return attrs.evolve(schedule.timetable(), families=families)


def _indices(names: Sequence[object], known: Sequence[str]) -> Ints:
    index: dict[object, int] = {name: number for number, name in enumerate(known)}
    return np.fromiter(map(index.get, names, itertools.repeat(NONE)), np.int64, len(names))


def _ticks(shop: Instance, times: Sequence[float | Decimal]) -> Ints:
    """Rounded down, apart from the noise of floats."""
    ticks = np.fromiter(map(float, times), float, len(times)) * shop.ticks_per_unit
    if not (abs(ticks) <= MAX_TOTAL_TICKS).all():
        raise InputError("a time of the plan is too large, or is no number")
    nearest = np.rint(ticks)
    is_whole = np.isclose(ticks, nearest, rtol=1e-15, atol=1e-6)
    return np.where(is_whole, nearest, np.floor(ticks)).astype(np.int64)
