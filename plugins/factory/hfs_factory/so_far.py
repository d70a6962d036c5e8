"""An old plan, read against today's shop: what has started, and how that leaves the machines."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from hfs_core import InputError, Instance, Timetable, notice
from hfs_core.toolkit import Ints
from hfs_factory.ticks import StageTable, Tables


class SoFar(NamedTuple):
    """Times are ticks. Tables are ``[job, stage]``, and lists ``[stage][machine]``."""

    now: int
    start: Ints
    machine: Ints  # -1 where the old plan has no place that can be used
    kept: np.ndarray
    arrival: Ints  # of each job, at its first operation that is not kept
    free: list[list[int]]
    last: list[list[int]]  # the machine's last kept job, or -1
    next: list[list[int]]  # the job that the old plan had after it, or -1

    def setup_may_begin(self, stage: int, machine: int, job: int, free: int) -> int:
        """Only the job that was next in the old plan can have had its setup already."""
        return free if job == self.next[stage][machine] else max(free, self.now)


class _Row(NamedTuple):
    start: int
    end: int
    machine: int
    job: int  # -1 for a job that is gone


def so_far(instance: Instance, shop: Tables, plan: Timetable, now: int) -> SoFar:
    shape = instance.times.shape
    free, last, following = ([[fill] * n for n in instance.machines] for fill in (0, -1, -1))
    arrays = np.zeros(shape, np.int64), np.full(shape, -1), np.zeros(shape, bool)
    old = SoFar(now, *arrays, instance.release.copy(), free, last, following)
    held_up: set[int | tuple[int, int]] = set()  # the jobs and machines that downtime has delayed
    for stage, rows in enumerate(_rows_by_stage(instance, plan)):
        table, seen = shop.stages[stage], set()
        for row in rows:
            usable = 0 <= row.machine < len(table.times) and table.times[row.machine, row.job] > 0
            if row.job >= 0 and row.start < now:
                _keep(instance, table, old, stage, row, bool(usable), held_up)
            elif row.job >= 0 and usable:
                old.start[row.job, stage], old.machine[row.job, stage] = row.start, row.machine
                if row.machine not in seen:
                    following[stage][row.machine] = row.job
            if row.start >= now:
                seen.add(row.machine)
        _point_out_unknown_setups(instance, table, stage, [row for row in rows if row.start < now])
    return old


def _point_out_unknown_setups(
    shop: Instance, table: StageTable, stage: int, started: list[_Row]
) -> None:
    last = {row.machine: row.job for row in started}
    names = [name for k, name in enumerate(shop.machine_names[stage]) if last.get(k) == -1]
    if names and table.between.any():
        notice(
            f"the last job on {', '.join(names)} is no longer in the shop, so the next setup there "
            "counts from the job before it; check that setup"
        )


def _rows_by_stage(instance: Instance, plan: Timetable) -> list[list[_Row]]:
    jobs = {name: job for job, name in enumerate(instance.jobs)}
    stages: dict[str, list[_Row]] = {name: [] for name in instance.stages}
    seen = set()
    for each in plan.operations:
        if each.stage not in stages:
            raise InputError(f"the plan has the stage {each.stage!r}, which is not in the shop")
        if each[:2] in seen:
            raise InputError(f"the plan has {each.job} at {each.stage} more than once")
        seen.add(each[:2])
        job = jobs.get(each.job, -1)
        if job < 0 or instance.times[job, instance.stages.index(each.stage)]:
            start, end = (
                math.floor(Decimal(str(time)) * instance.ticks_per_unit) for time in each[3:]
            )
            stages[each.stage].append(_Row(start, end, each.machine - 1, job))
    if seen and not any(job in jobs for job, _ in seen):
        notice("no job of the plan is in the shop; is it this shop's plan?")
    return [sorted(rows) for rows in stages.values()]


def _keep(
    shop: Instance,
    table: StageTable,
    old: SoFar,
    stage: int,
    row: _Row,
    usable: bool,
    held_up: set[int | tuple[int, int]],
) -> None:
    """Keep an operation that has started, unless today's shop shows that it did not."""
    job, k = row.job, row.machine

    def when(ticks: int) -> str:
        return shop.format_moment(shop.to_units(ticks))

    what = f"{shop.jobs[job]} at {shop.stages[stage]} started at {when(row.start)}"
    if row.start < 0:
        raise InputError(f"{what}, before the shop's start; keep the start that the plan had")
    if not usable:
        raise InputError(
            f"{what}, on a machine that is gone or cannot run it; give it downtime instead"
        )
    closed = table.calendars[k].closed
    if ((closed[:, 0] < row.end) & (closed[:, 1] > row.start)).any():
        held_up |= {job, (stage, k)}
    setup = table.setup(k, old.last[stage][k], job)
    earliest, _ = table.place(job, k, int(old.arrival[job]), old.free[stage][k], setup)
    start, end = table.place(job, k, max(earliest, row.start), 0, 0)
    in_turn = (old.kept[job, :stage] | (shop.times[job, :stage] == 0)).all()
    if start == row.start and in_turn:
        old.start[job, stage], old.machine[job, stage], old.kept[job, stage] = start, k, True
        old.last[stage][k], old.free[stage][k], old.arrival[job] = job, end, end + table.lags[job]
        if end != row.end:
            notice(f"{what}, and now ends at {when(end)} instead of {when(row.end)}")
    elif held_up & {job, (stage, k)}:
        held_up |= {job, (stage, k)}
        old.start[job, stage], old.machine[job, stage] = row.start, k
        notice(f"{what} in the plan, but downtime prevents that, so it is planned afresh")
    else:
        why = (
            f"it could not start before {when(start)}"
            if in_turn
            else "an earlier stage is not done"
        )
        raise InputError(
            f"{what}, but in today's shop {why}. Correct that row of the plan, or keep the orders "
            "and times of the work that has started"
        )
