"""Setups that are part of the operations' times, as in a routing."""

from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np

from hfs_core import Constraint, InputError, Instance, Schedule, Span
from hfs_core.toolkit import Ints, as_tuples
from hfs_factory.constraints.checking import in_ticks
from hfs_factory.values import as_list, as_times


@attrs.frozen
class IncludedSetups(Constraint):
    """The first part of an operation's time is shown as its setup. No plan changes by it.

    ``setups[stage][machine][job]`` has one row for a stage whose machines are alike.
    """

    name = "included_setups"
    setups: tuple[tuple[tuple[float, ...], ...], ...] = attrs.field(converter=as_tuples)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        return cls((instance.times.T[:, None] // 3 / instance.ticks_per_unit).tolist())

    def check(self, instance: Instance) -> None:
        stages = as_list(self.setups, self.name)
        if len(stages) != instance.n_stages:
            raise InputError(f"{self.name} needs an entry for each of {instance.n_stages} stages")
        for name, count, rows in zip(instance.stages, instance.machines, stages, strict=True):
            place = f"{self.name}, stage {name}"
            lengths = [len(as_times(row, place)) for row in as_list(rows, place)]
            if len(lengths) not in (1, count) or set(lengths) != {instance.n_jobs}:
                raise InputError(f"{place} needs a time for each job, in one row or one a machine")

    def mirror(self, instance: Instance) -> Self:
        return type(self)(self.setups[::-1])

    def setups_within(self, instance: Instance, stage: int) -> Ints:
        return in_ticks(self.setups[stage], instance.ticks_per_unit)

    def spans(self, schedule: Schedule) -> Iterator[Span]:
        """A setup is in parts if it pauses."""
        lengths = self._lengths(schedule)
        for job, stage in np.argwhere(lengths).tolist():
            machine, left = schedule.machine.item(job, stage), lengths.item(job, stage)
            since, end = schedule.start.item(job, stage), schedule.end.item(job, stage)
            for begin, until in (*schedule.instance.closed(stage, machine, since, end), (end, end)):
                if (length := min(left, begin - since)) > 0:
                    yield Span("setup", job, stage, machine, since, since + length)
                since, left = until, left - length

    def busy(self, schedule: Schedule) -> tuple[Ints, Ints]:
        work = schedule.end - schedule.start
        for other in schedule.instance.additions:
            if not isinstance(other, IncludedSetups):
                work = np.minimum(work, other.busy(schedule)[0])
        setups = np.minimum(self._lengths(schedule), work)
        return work - np.take_along_axis(setups, schedule.leader, axis=0), setups

    def _lengths(self, schedule: Schedule) -> Ints:
        """``[job, stage]``, in ticks. A load has one setup."""
        shop, lengths = schedule.instance, np.zeros_like(schedule.start)
        for stage, rows in enumerate(self.setups):
            machine = schedule.machine[:, stage].clip(0, len(rows) - 1)
            lengths[:, stage] = self.setups_within(shop, stage)[machine, np.arange(shop.n_jobs)]
        return lengths * (shop.times > 0) * schedule.leads
