"""An old plan, read against today's shop: what has started, and where the rest was meant to run."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from hfs_core import InputError, Instance, Timetable, notice
from hfs_core.timing.floor import NONE
from hfs_core.toolkit import Ints
from hfs_replan.drafts import Cells, Draft, Timer, in_turn
from hfs_replan.started_work import StartedWork


class OldPlan(NamedTuple):
    """Tables ``[job, stage]``, in ticks."""

    now: int
    start: Ints
    machine: Ints  # -1 where the old plan has no place that can be used
    kept: Cells
    next_job: Ints  # [stage, machine]: the first that had not started, or -1

    def as_constraint(self) -> StartedWork:
        machine = np.where(self.kept, self.machine, NONE)
        return StartedWork(self.now, self.start * self.kept, machine, self.next_job)


class _Row(NamedTuple):
    start: int
    end: int
    machine: int
    job: int  # -1 for a job that is gone


def read_old_plan(shop: Instance, plan: Timetable, now: int) -> OldPlan:
    start, end = np.zeros((2, *shop.times.shape), np.int64)
    machine, next_job = (
        np.full_like(start, NONE),
        np.full((shop.n_stages, max(shop.machines)), NONE),
    )
    for stage, rows in enumerate(_rows_by_stage(shop, plan)):
        times, following = shop.machine_times(stage), dict[int, int]()
        for row in rows:
            usable = row.job >= 0 and 0 <= row.machine < len(times) and times[row.machine, row.job]
            if row.start >= now:
                following.setdefault(row.machine, row.job if usable else NONE)
            elif row.job >= 0:
                _refuse_impossible(shop, stage, row, bool(usable))
            if usable:
                start[row.job, stage], end[row.job, stage], machine[row.job, stage] = row[:3]
        next_job[stage, : len(times)] = [following.get(k, NONE) for k in range(len(times))]
        _point_out_unknown_setups(shop, stage, [row for row in rows if row.start < now])
    old = OldPlan(now, start, machine, (machine >= 0) & (start < now), next_job)
    _drop_prevented_work(shop, old, end)
    return old


def _rows_by_stage(shop: Instance, plan: Timetable) -> list[list[_Row]]:
    jobs = {name: job for job, name in enumerate(shop.jobs)}
    stages: dict[str, list[_Row]] = {name: [] for name in shop.stages}
    seen = set()
    for each in plan.operations:
        if each.stage not in stages:
            raise InputError(f"the plan has the stage {each.stage!r}, which is not in the shop")
        if each[:2] in seen:
            raise InputError(f"the plan has {each.job} at {each.stage} more than once")
        seen.add(each[:2])
        job = jobs.get(each.job, -1)
        if job < 0 or shop.times[job, shop.stages.index(each.stage)]:
            start, end = (math.floor(Decimal(str(t)) * shop.ticks_per_unit) for t in each[3:])
            stages[each.stage].append(_Row(start, end, each.machine - 1, job))
    if seen and not any(job in jobs for job, _ in seen):
        notice("no job of the plan is in the shop; is it this shop's plan?")
    return [sorted(rows) for rows in stages.values()]


def _started(shop: Instance, job: int, stage: int, start: int) -> str:
    return f"{shop.jobs[job]} at {shop.stages[stage]} started at {shop.format_tick(start)}"


def _refuse_impossible(shop: Instance, stage: int, row: _Row, usable: bool) -> None:
    if row.start < 0 or not usable:
        why = (
            "before the shop's start; keep the start that the plan had"
            if row.start < 0
            else "on a machine that is gone or cannot run it; give it downtime instead"
        )
        raise InputError(f"{_started(shop, row.job, stage, row.start)}, {why}")


def _point_out_unknown_setups(shop: Instance, stage: int, started: list[_Row]) -> None:
    last = {row.machine: row.job for row in started}
    names = [name for k, name in enumerate(shop.machine_names[stage]) if last.get(k) == -1]
    if names and any(
        each.overrides("setup") and not each.treats_machines_alike(shop, stage)
        for each in shop.all_constraints
    ):
        notice(
            f"the last job on {', '.join(names)} is no longer in the shop, so the next setup there "
            "counts from the job before it; check that setup"
        )


def _drop_prevented_work(shop: Instance, old: OldPlan, end: Ints) -> None:
    """Work is kept, unless new downtime shows that it did not start. Other misfits are errors."""
    nothing_yet = old._replace(now=0, kept=np.zeros_like(old.kept))
    timer = Timer(shop.with_constraints(nothing_yet.as_constraint()))
    engine, turns = timer.engine, np.maximum.accumulate(old.start * old.kept, axis=1)
    timer.ask_for(Draft(old.start, old.machine))
    held_up: set[int | tuple[int, int]] = set()  # the jobs and machines that downtime has delayed
    while True:
        is_in_turn = np.minimum.accumulate(old.kept | (shop.times == 0), axis=1)
        failed = engine.place_after(0, in_turn(old.kept & is_in_turn, turns))
        start, new_end = engine.table("start"), engine.table("end")
        wrong = old.kept & ((start != old.start) | ~is_in_turn)
        if failed != NONE:
            wrong.T.flat[failed] = True
        if not wrong.any():
            break
        stage, job = divmod(in_turn(wrong, turns).item(0), shop.n_jobs)
        cell, what = (job, stage), _started(shop, job, stage, old.start[job, stage])
        for j, s in np.argwhere(old.kept & (new_end != end) & (turns <= turns[cell])).tolist():
            if _has_lost_time(shop, j, s, old.machine[j, s], old.start[j, s], end[j, s]):
                held_up |= {j, (s, old.machine.item(j, s))}
        own: set[int | tuple[int, int]] = {job, (stage, old.machine.item(cell))}
        if not held_up & own:
            why = f"it could not start before {shop.format_tick(start[cell])}"
            why = why if start[cell] > old.start[cell] else "it breaks a rule"
            raise InputError(
                f"{what}, but in today's shop {why if is_in_turn[cell] else _NOT_IN_TURN}. Correct "
                "that row of the plan, or keep the orders and times of the work that has started"
            )
        held_up |= own
        old.kept[cell] = False
        notice(f"{what} in the plan, but downtime prevents that, so it is planned afresh")
    for job, stage in np.argwhere(old.kept & (new_end != end)).tolist():
        now, before = (shop.format_tick(each[job, stage]) for each in (new_end, end))
        what = _started(shop, job, stage, start[job, stage])
        notice(f"{what}, and now ends at {now} instead of {before}")


_NOT_IN_TURN = "an earlier stage is not done"


def _has_lost_time(
    shop: Instance, job: int, stage: int, machine: int, start: int, end: int
) -> bool:
    """Whether the machine is now closed for so long that the work no longer fits its old span."""
    closed = sum(until - since for since, until in shop.closed(stage, machine, start, end))
    return closed > 0 and end - start - closed < shop.machine_times(stage)[machine, job]
