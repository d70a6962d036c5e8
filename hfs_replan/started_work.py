"""The past and the pins, as constraints of the shop that is planned again."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import NEVER, Constraint, Instance, Past, Placement, Schedule
from hfs_core.model.past import HoldsPast
from hfs_core.model.schedule import ends_of
from hfs_core.timing.floor import NONE
from hfs_core.toolkit import Ints
from hfs_replan.old_plan import GoneRow, OldPlan


class StartedTables(NamedTuple):
    now: int
    next_job: Ints
    setup_from: Ints


@attrs.frozen(eq=False)
class StartedWork(HoldsPast):
    """What has started stays, and the rest cannot start before now. Its data is in ticks.

    ``next_job[stage, machine]`` was planned next there. Only its setup can have begun already, and
    not before ``setup_from[stage, machine]``.
    """

    next_job: Ints
    setup_from: Ints

    @classmethod
    def after(cls, old: OldPlan, past: Past, gone: Iterable[GoneRow]) -> "StartedWork":
        """``gone`` is the started work of the jobs that have left the shop."""
        shop, now = old.shop, past.now
        next_job = np.full((shop.n_stages, max(shop.machines)), NONE)
        next_start, setup_from = np.full_like(next_job, NEVER), np.zeros_like(next_job)
        job, stage = np.nonzero((old.machine >= 0) & ~past.started)
        start, place = old.start[job, stage], (stage, old.machine[job, stage])
        np.minimum.at(next_start, place, start)
        for at in np.flatnonzero((start == next_start[place]) & (start >= now))[::-1]:
            next_job[stage[at], place[1][at]] = job[at]
        for row in old.gone:
            if now <= row.start < next_start[row[1:3]]:
                next_job[row[1:3]] = NONE
        for row in gone:
            setup_from[row[1:3]] = max(setup_from[row[1:3]], min(row.end, now))
        return cls(past, next_job, setup_from)

    def went_by_the_rules(self, shop: Instance) -> bool:
        """Whether bounds and exact models of the shop still hold."""
        past = self.past
        is_told = np.minimum(past.actual_start, past.actual_end) < NEVER
        if is_told.any() or past.overdue.any() or past.left_with:
            return False
        return np.array_equal(ends_of(shop, past.start, past.machine), past.end)

    def fixed(self, instance: Instance) -> tuple[Ints, Ints]:
        return self.past.start, self.past.machine

    def tables(self, instance: Instance) -> StartedTables:
        return StartedTables(self.past.now, self.next_job, self.setup_from)

    @staticmethod
    def earliest_setup(tables: StartedTables, op: Placement) -> int:
        is_next = op.job == tables.next_job[op.stage, op.machine]
        return tables.setup_from[op.stage, op.machine] if is_next else tables.now

    @staticmethod
    def earliest_start(tables: StartedTables, op: Placement) -> int:
        return tables.now

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True


@attrs.frozen(eq=False)
class Pins(Constraint):
    """Tables ``[job, stage]`` of the starts and machines that must be kept. Else both are -1."""

    name = "pins"
    decimals = 0
    start: Ints
    machine: Ints

    def tables(self, instance: Instance) -> Ints:
        return self.start

    def times(self, instance: Instance, stage: int, times: Ints) -> Ints:
        pin = self.machine[:, stage]
        return times * ((pin == NONE) | (pin == np.arange(len(times))[:, None]))

    @staticmethod
    def earliest_start(start: Ints, op: Placement) -> int:
        pin = start[op.job, op.stage]
        return 0 if pin < 0 else pin if op.start <= pin else NEVER

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return bool((self.machine[:, stage] == NONE).all())

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        moved = (schedule.start != self.start) | (schedule.machine != self.machine)
        for job, stage in np.argwhere(moved & (self.machine != NONE)):
            yield f"pin moved: {shop.jobs[job]} at {shop.stages[stage]} is not where it was pinned"
