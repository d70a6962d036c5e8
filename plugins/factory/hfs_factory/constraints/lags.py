"""Lags: a job must dry, cool or travel before its next operation."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from hfs_core import Instance, Placement, Schedule
from hfs_core.toolkit import Ints
from hfs_factory.constraints.checking import runs_of
from hfs_factory.features import Feature, all_tables


class Lags(Feature):
    """A job needs some time after an operation, on no machine, before it goes on.

    A lag also passes at night. After the last operation it does not count. In JSON it has
    ``stages``, with its own keys of `hfs_factory.Factory`.
    """

    name = "lags"
    stage_fields = ("lags",)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        longest = instance.times.max() // instance.ticks_per_unit + 1
        return cls(
            [{"lags": each} for each in rng.integers(0, longest + 1, instance.times.T.shape)]
        )

    @property
    def is_used(self) -> bool:
        return any(each.lags is not None for each in self.stages)

    def tables(self, instance: Instance) -> Ints:
        return self.lags(instance)

    @staticmethod
    def arrival(lags: Ints, op: Placement) -> int:
        return op.ready + lags[op.job, op.previous_stage] if op.previous_stage >= 0 else 0

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def lags(self, instance: Instance) -> Ints:
        return np.column_stack([each.lags for each in all_tables(instance).stages])

    def violations(self, schedule: Schedule) -> Iterator[str]:
        for run in runs_of(schedule):
            for k in np.flatnonzero((run.lag > 0) & (run.start < run.arrival)):
                lag = f"its lag of {run.length(run.lag[k])} ends at {run.when(run.arrival[k])}"
                yield run.fault("lag too short", k, f"{run.starts(k)}, before {lag}")
