"""The no-wait shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from hfs_core import NEVER, Constraint, InputError, Instance, Placement, Schedule, Span
from hfs_core.toolkit import VariantOfConstraints


@dataclass(frozen=True)
class NoWaitConstraint(Constraint):
    """Each operation of a job starts the moment that its previous one ends.

    It is the same as ``max_wait(after=0)``. It has a mirror, so ``reverse=true`` works. Alone, it
    is scored on the SIMD lanes, if the last release plus all the times stay below 2³¹ ticks.
    """

    name = "no_wait"

    def check(self, instance: Instance) -> None:
        for job, stage in np.argwhere(instance.lags)[:1]:
            lag = instance.format_time(instance.to_units(instance.lags[job, stage]))
            raise InputError(
                f"no plan keeps to the constraint no_wait: {instance.jobs[job]} "
                f"needs {lag} after {instance.stages[stage]}, before it can go on"
            )

    @staticmethod
    def latest_start(tables: tuple[()], op: Placement) -> int:
        return op.ready if op.previous_stage >= 0 else NEVER

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        ended = np.maximum.accumulate(schedule.end, axis=1)[:, :-1]
        waits = schedule.start[:, 1:] - ended
        for job, stage in np.argwhere((ended > 0) & (waits > 0)):
            wait = shop.format_time(shop.to_units(waits[job, stage]))
            yield (
                f"wait: {shop.jobs[job]} waits for {wait} before {shop.stages[stage + 1]}, "
                f"from {shop.format_tick(ended[job, stage])}"
            )

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        tables = schedule.machine, np.maximum(schedule.arrival, schedule.machine_free)
        is_held = (schedule.instance.next_stage >= 0) & (tables[1] < schedule.start)
        for job, stage in np.argwhere(is_held).tolist():
            where = (each.item(job, stage) for each in (*tables, schedule.start))
            yield Span("held back so as not to wait later", -1, stage, *where)

    def mirror(self, instance: Instance) -> Self:
        return self


@dataclass(frozen=True)
class NoWait(VariantOfConstraints):
    """The constraint no_wait, as a shop's variant."""

    name = "no_wait"

    def as_constraints(self) -> tuple[Constraint]:
        return (NoWaitConstraint(),)
