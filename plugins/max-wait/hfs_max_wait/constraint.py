"""The constraint ``max_wait``."""

from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np

from hfs_core import NEVER, Constraint, InputError, Instance, Placement, Schedule, Span
from hfs_core.toolkit import Ints, Json, as_ticks, as_tuples, one_each


@attrs.frozen
class MaxWait(Constraint):
    """A job's next operation starts at most ``after[stage]`` later than this one ends.

    An entry is one time, a time for each job, or None for no limit. Lags and closed hours count.
    """

    name = "max_wait"
    after: Json = attrs.field(converter=as_tuples)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        longest = int(instance.times.max()) // instance.ticks_per_unit + 1
        limits = rng.integers(0, longest + 1, instance.n_stages) + longest * bool(
            instance.lags.any()
        )
        return cls([None if rng.random() < 0.25 else each for each in limits.tolist()])

    def limits(self, instance: Instance) -> Ints:
        """``limits[job, stage]`` in ticks, with `NEVER` for none."""
        columns, entries = [], one_each(self.after, instance.n_stages, "stage", 'max_wait, "after"')
        for stage, entry in zip(instance.stages, entries, strict=True):
            place = f"max_wait, stage {stage}"
            columns.append(
                as_ticks(instance, one_each(entry, instance.n_jobs, "job", place), place)
            )
        return np.column_stack(columns)

    tables = limits

    def check(self, instance: Instance) -> None:
        limits = self.limits(instance)
        for job, stage in np.argwhere(instance.lags > limits)[:1]:
            lag, limit = (
                instance.format_ticks(each[job, stage]) for each in (instance.lags, limits)
            )
            raise InputError(
                f"no plan keeps to the constraint max_wait: {instance.jobs[job]} needs {lag} "
                f"after {instance.stages[stage]}, but may wait only {limit}"
            )

    @staticmethod
    def latest_start(limits: Ints, op: Placement) -> int:
        return op.ready + limits[op.job, op.previous_stage] if op.previous_stage >= 0 else NEVER

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        """The machine stands still while a start would make the job wait too long afterwards."""
        following = schedule.instance.next_stage
        waits = np.take_along_axis(schedule.start, following, axis=1) - schedule.end
        since = np.maximum(schedule.arrival, schedule.machine_free)
        until = schedule.start + waits - self.limits(schedule.instance)
        for job, stage in np.argwhere((following >= 0) & (since < until)).tolist():
            machine, *times = (each.item(job, stage) for each in (schedule.machine, since, until))
            yield Span("held back by a waiting limit", -1, stage, machine, *times)

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, limits, following = (
            schedule.instance,
            self.limits(schedule.instance),
            schedule.instance.next_stage,
        )
        waits = np.take_along_axis(schedule.start, following, axis=1) - schedule.end
        for job, stage in np.argwhere((following >= 0) & (waits > limits)):
            yield (
                f"wait too long: {shop.jobs[job]} waits {shop.format_ticks(waits[job, stage])} "
                f"from {shop.format_tick(schedule.end[job, stage])} "
                f"between {shop.stages[stage]} and {shop.stages[following[job, stage]]}, "
                f"but may wait {shop.format_ticks(limits[job, stage])}"
            )
