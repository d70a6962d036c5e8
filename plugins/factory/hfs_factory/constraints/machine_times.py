"""Machines that differ: each has its own time for a job, or cannot run it."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from hfs_core import Instance, Schedule
from hfs_core.toolkit import Ints
from hfs_factory.constraints.checking import runs_of
from hfs_factory.features import Feature, all_tables


class MachineTimes(Feature):
    """Each machine has its own time for a job, or cannot run it.

    ``instance.times`` holds the shortest. In JSON it has ``stages``, with its own keys of
    `hfs_factory.Factory`.
    """

    name = "machine_times"
    machine_fields = ("times",)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        stages = []
        for times, count in zip(instance.times.T, instance.machines, strict=True):
            factors = rng.integers(0, 3, (count, len(times)))
            factors[rng.integers(count, size=len(times)), np.arange(len(times))] = 1
            rows = (factors * times / instance.ticks_per_unit).tolist()
            stages.append({"machines": [{"times": [t or None for t in row]} for row in rows]})
        return cls(stages)

    @property
    def is_used(self) -> bool:
        return any(each.machines for each in self.stages)

    def times(self, instance: Instance, stage: int, times: Ints) -> Ints:
        return all_tables(instance).stages[stage].times

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        times = all_tables(instance).stages[stage].times
        return bool((times == times[0]).all())

    def violations(self, schedule: Schedule) -> Iterator[str]:
        for run in runs_of(schedule):
            for k in np.flatnonzero(run.needed <= 0):
                yield run.fault("wrong machine", k, f"{run.starts(k)}, but cannot run there")
