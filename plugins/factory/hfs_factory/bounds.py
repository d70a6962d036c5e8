"""What no schedule of a factory can beat. All times are in ticks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hfs_core import Costing, Instance, ObjectiveKind
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Ints
from hfs_factory.calendars import FOREVER
from hfs_factory.ticks import StageTable, Tables

_MOST_WEIGHT_LEVELS, _MOST_STAGES_FOLLOWED = 4, 3
_GRID_POINTS, _MOST_STEPS = 512, 8


def pass_alone(table: StageTable, arrival: Ints, setup: Ints) -> tuple[Ints, Ints]:
    """Each job on empty machines, with ``setup[machine, job]``.

    Gives its first working tick on each machine, and its arrival at the next stage.
    """
    ready = np.array([calendar.worked(arrival) for calendar in table.calendars])
    work = ready + setup if table.needs_job else np.maximum(ready, setup)
    end = work + table.times
    for machine, calendar in enumerate(table.calendars):
        if not calendar.always_open:
            if table.unbroken:
                work[machine] = calendar.first_fit(work[machine], table.times[machine])
            end[machine] = calendar.moment(work[machine] + table.times[machine] - 1) + 1
    earliest = np.where(table.times > 0, end, FOREVER).min(axis=0)
    return work, np.where(earliest < FOREVER, earliest + table.lags, arrival)


class _Stage:
    """A stage alone, as if the others had room for every job. Its arrays go by job."""

    def __init__(self, table: StageTable, time: Ints, arrival: Ints, horizon: int) -> None:
        self.table, self.time, self.visits, self.horizon = table, time, time > 0, horizon
        self.arrival, self.tail = arrival, np.zeros_like(time)
        self.first = np.where(table.times > 0, table.first[:, table.family], FOREVER).min(axis=0)
        self.setup, self.entry = self._least_setups()
        self.least_setup = np.minimum(table.first[:, table.family], self.setup)
        work, self.onward = pass_alone(table, arrival, self.least_setup)
        self.opens = np.where(table.times > 0, work, FOREVER).min(axis=1)

    def _least_setups(self) -> tuple[Ints, Ints]:
        """A job's least setup after another job, and after another family."""
        family, between = self.table.family, self.table.between
        counts = np.bincount(family[self.visits], minlength=len(between))
        others = (counts > 0)[:, None] & ~np.eye(len(between), dtype=bool)
        entry = between.min(axis=0, where=others, initial=FOREVER)[family]
        entry = np.where(entry < FOREVER, entry, self.first) * self.visits
        again = np.where(counts > 1, between.diagonal(), FOREVER)[family]
        return np.minimum(entry, again), entry

    def last_end(self) -> tuple[int, int]:
        """Bounds on the stage's last end, and on the makespan."""
        jobs = np.flatnonzero(self.visits)
        count = min(len(self.table.times), len(jobs))
        # Some job of each family follows another family, unless it is a machine's first.
        setups, leaders = self.setup[jobs], np.unique(self.table.family[jobs], True)[1]
        setups[leaders] = self.entry[jobs[leaders]]
        saved = np.maximum(setups - self.first[jobs], 0)
        later, every = (int(setups.sum() - np.sort(x)[-count:].sum()) for x in (setups, saved))
        end = max(
            int(
                self._filled(speeds, times[jobs].sum(keepdims=True) + speeds.min() * extra, opens)[
                    0
                ]
            )
            for speeds, times in self._rates()
            for extra, opens in [(later, self.opens)] + [(every, 0 * self.opens)] * (every > later)
        )
        # Santos, Hunsucker and Deal's bound, with each setup as a part of its operation
        heads = np.maximum(self.arrival - self.entry * (not self.table.needs_job), 0)
        waits = sum((np.sort(heads[jobs])[:count] + np.sort(self.tail[jobs])[:count]).tolist())
        shared = -(-(waits + int(self.time.sum()) + every) // count)
        return end, max(shared, end + int(self.tail[jobs].min()))

    def completions(self, jobs: Ints, in_order: bool) -> Ints:
        """Bounds on when 1, 2… of the jobs are complete: the first ones, or else any."""
        ends = np.zeros(len(jobs), np.int64)
        if not (visiting := jobs[self.visits[jobs]]).size:
            return ends
        first_setups = np.sort(self.setup[jobs])[-len(self.opens) :].sum()
        for speeds, times in self._rates():
            plain, whole = times[jobs], times[jobs] + speeds.min() * self.setup[jobs]
            if not in_order:
                plain, whole = np.sort(plain), np.sort(whole)
            work = np.maximum(plain.cumsum(), whole.cumsum() - speeds.min() * first_setups)
            ends = np.maximum(ends, self._filled(speeds, work, self.opens))
        return ends + (ends > 0) * self.tail[visiting].min()

    def _rates(self) -> Iterator[tuple[Any, Any]]:
        """Ways to value each machine's tick, and the least value that each job then uses up.

        Any way gives a true bound. One in which a slow machine counts less gives a higher one.
        """
        times = self.table.times
        yield np.ones(len(times)), self.time.astype(float)
        speeds = (self.time * (times > 0)).sum(axis=1) / np.maximum(times.sum(axis=1), 1)
        if ((speeds > 0) & (speeds < 1)).any():
            used = np.where(times > 0, speeds[:, None] * times, np.inf).min(axis=0)
            yield speeds, np.where(self.visits, used, 0)

    def _filled(self, speeds: Any, work: Any, opens: Ints) -> Ints:
        """For each amount of work, a time before which the machines cannot have done it."""

        def capacity(times: Ints) -> Any:
            worked = np.array([calendar.worked(times) for calendar in self.table.calendars])
            return speeds @ np.maximum(worked - opens[:, None], 0)

        work = work * (1 - 1e-10)  # for the rounding of floats
        time = np.where(work > 0, opens.min(), 0)
        if not all(calendar.always_open for calendar in self.table.calendars):
            grid = np.append(0, np.geomspace(1, self.horizon, _GRID_POINTS).astype(np.int64))
            time = grid[np.maximum(np.searchsorted(capacity(grid), work) - 1, 0)]
        for _ in range(_MOST_STEPS):
            if not (lacking := np.maximum(work - capacity(time), 0)).any():
                break
            resumes = np.min([c.moment(c.worked(time)) for c in self.table.calendars], axis=0)
            time = np.where(lacking, resumes + np.ceil(lacking / speeds.sum()).astype(int), time)
        return time


def lower_bound(instance: Instance, shop: Tables) -> int | None:
    costing = Costing(instance)
    if costing.kind == ObjectiveKind.PYTHON:
        return None
    stages, alone = [], instance.release
    for table, time in zip(shop.stages, instance.times.T, strict=True):
        if time.any():
            stages.append(_Stage(table, time, alone, shop.horizon))
            alone = stages[-1].onward
    tail = np.zeros_like(alone)
    for stage in reversed(stages):
        stage.tail = tail + stage.table.lags
        tail = stage.tail + stage.time + stage.least_setup.min(axis=0) * stage.table.needs_job
    bound = int(costing.of(alone[None])[0])
    if costing.kind == ObjectiveKind.MAKESPAN:
        return max([bound, *_makespan_bounds(stages)])
    dated = np.flatnonzero(costing.target < NO_DUE)
    jobs = dated[np.argsort(costing.target[dated], kind="stable")]
    if costing.kind == ObjectiveKind.MAX_TARDINESS:
        late = (each.completions(jobs, in_order=True) for each in stages)
        return max([bound, *(int(((e - costing.target[jobs]) * (e > 0)).max()) for e in late)])
    return max(bound, _by_weight_levels(costing, stages, jobs, alone))


def _makespan_bounds(stages: list[_Stage]) -> Iterator[int]:
    found = [(*stage.last_end(), number) for number, stage in enumerate(stages)]
    for end, bound, number in sorted(found, key=lambda each: -each[1])[:_MOST_STAGES_FOLLOWED]:
        yield bound
        later = stages[number + 1 :]
        if not all(each.always_open for stage in later for each in stage.table.calendars):
            # The job that ends last here may find the later stages closed.
            arrival = end + stages[number].table.lags
            for stage in later:
                _, arrival = pass_alone(stage.table, arrival, stage.least_setup)
            yield int(arrival[stages[number].visits].min())


def _by_weight_levels(costing: Costing, stages: list[_Stage], by_target: Ints, alone: Ints) -> int:
    """A weighted cost is a sum of unweighted ones, each of the jobs with at least some weight.

    Without weights, it is cheapest if the k-th job to be complete is the k-th to be due.
    """
    levels = np.unique(costing.weights[by_target])
    levels = levels[levels > 0]
    total = below = 0
    for level in levels[:: -(-len(levels) // _MOST_WEIGHT_LEVELS) or 1].tolist():
        jobs = by_target[costing.weights[by_target] >= level]
        ends = [np.sort(alone[jobs]), *(each.completions(jobs, in_order=False) for each in stages)]
        kth, target = np.max(ends, axis=0), costing.target[jobs]
        if costing.kind == ObjectiveKind.LATE_JOBS:
            on_time = np.searchsorted(np.sort(kth), target, "right")
            counts = (np.arange(1, len(jobs) + 1) - on_time).max(), (alone[jobs] > target).sum()
            cost = int(max(counts))
        else:
            cost = max(sum(np.maximum(each - target, 0).tolist()) for each in (kth, alone[jobs]))
        total, below = total + (level - below) * cost, level
    return total
