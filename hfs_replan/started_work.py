"""The past, as a constraint: what has started stays, and the rest cannot start before now."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import Constraint, Instance, Placement, Schedule
from hfs_core.toolkit import Ints


class StartedTables(NamedTuple):
    not_before: Ints  # [job, stage]: now, or 0 for work that has started
    next_job: Ints


@attrs.frozen(eq=False)
class StartedWork(Constraint):
    """Its data is in ticks. ``machine[job, stage]`` is -1 for work that has not started.

    ``next_job[stage, machine]`` was planned next there. Only its setup can have begun already.
    """

    name = "started_work"
    decimals = 0
    now: int
    start: Ints
    machine: Ints
    next_job: Ints

    def fixed(self, instance: Instance) -> tuple[Ints, Ints]:
        return self.start, self.machine

    def tables(self, instance: Instance) -> StartedTables:
        return StartedTables(self.now * (self.machine < 0), self.next_job)

    @staticmethod
    def earliest_setup(tables: StartedTables, op: Placement) -> int:
        is_next = op.job == tables.next_job[op.stage, op.machine]
        return 0 if is_next else tables.not_before[op.job, op.stage]

    @staticmethod
    def earliest_start(tables: StartedTables, op: Placement) -> int:
        return tables.not_before[op.job, op.stage]

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, has_started = schedule.instance, self.machine >= 0
        moved = (schedule.start != self.start) | (schedule.machine != self.machine)
        early = (schedule.start < self.now) & (shop.times > 0)
        for job, stage in np.argwhere(np.where(has_started, moved, early)):
            yield (
                f"the past is changed: {shop.jobs[job]} at {shop.stages[stage]} starts at "
                f"{shop.format_tick(schedule.start[job, stage])}"
            )
