"""From where and when operations should run, to a schedule that keeps the work so far."""

from typing import Any, NamedTuple

import numpy as np

from hfs_core import Instance, Schedule
from hfs_core.toolkit import Ints
from hfs_factory.so_far import SoFar
from hfs_factory.ticks import Tables

ANY_MACHINE = -1


class Wishes(NamedTuple):
    """Tables ``[job, stage]``. An operation takes its turn at its ``start``, or when it arrives.

    On a given machine it starts no earlier than that. With `ANY_MACHINE` it starts as early as its
    turn allows, where it ends earliest.
    """

    start: Ints
    machine: Ints

    @classmethod
    def of(cls, schedule: Schedule) -> "Wishes":
        return cls(schedule.start, schedule.machine)

    def but(self, cells: Any, start: Any, machine: Any) -> "Wishes":
        other = Wishes(self.start.copy(), self.machine.copy())
        other.start[cells], other.machine[cells] = start, machine
        return other


def timed(instance: Instance, shop: Tables, old: SoFar, wishes: Wishes) -> Schedule:
    start, chosen = old.start * old.kept, np.where(old.kept, old.machine, wishes.machine)
    arrival = old.arrival.tolist()
    for stage, table in enumerate(shop.stages):
        last, free = list(old.last[stage]), list(old.free[stage])
        jobs = np.flatnonzero((instance.times[:, stage] > 0) & ~old.kept[:, stage]).tolist()
        wish, machine = (each[:, stage].tolist() for each in wishes)
        jobs.sort(key=lambda j: (max(wish[j], arrival[j]), machine[j] >= 0, arrival[j]))
        for job in jobs:
            machines, earliest = [machine[job]], max(old.now, wish[job])
            if machine[job] == ANY_MACHINE:
                machines, earliest = np.flatnonzero(table.times[:, job]).tolist(), old.now
            options = []
            for k in machines:
                since = old.setup_may_begin(stage, k, job, free[k])
                begin, end = table.place(job, k, arrival[job], since, table.setup(k, last[k], job))
                if begin < earliest:
                    begin, end = table.place(job, k, earliest, 0, 0)
                options.append((end, k, begin))
            end, k, start[job, stage] = min(options)
            chosen[job, stage], last[k], free[k] = k, job, end
            arrival[job] = end + table.lags.item(job)
    return Schedule(instance, start, chosen)


def in_gaps(schedule: Schedule, shop: Tables, old: SoFar, job: int) -> tuple[Ints, Ints]:
    """A job's earliest starts between the other jobs, and their machines, for each stage."""
    start, machine = schedule.start[job].copy(), schedule.machine[job].copy()
    arrival = max(int(old.arrival[job]), old.now)
    for stage in np.flatnonzero((machine >= 0) & ~old.kept[job]).tolist():
        table, options = shop.stages[stage], []
        starts, ends = schedule.start[:, stage].tolist(), schedule.end[:, stage].tolist()
        for k in np.flatnonzero(table.times[:, job]).tolist():
            there = np.flatnonzero((schedule.machine[:, stage] == k) & ~old.kept[:, stage]).tolist()
            last, free = old.last[stage][k], max(old.free[stage][k], old.now)
            for other in [*sorted(set(there) - {job}, key=starts.__getitem__), -1]:
                begin, end = table.place(job, k, arrival, free, table.setup(k, last, job))
                if other < 0:
                    break
                if table.place(other, k, 0, end, table.setup(k, job, other))[0] <= starts[other]:
                    break
                last, free = other, ends[other]
            options.append((end, k, begin))
        end, machine[stage], start[stage] = min(options)
        arrival = end + table.lags.item(job)
    return start, machine
