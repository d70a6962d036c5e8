"""A variant of the hybrid flow shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from hfs_core import InputError, Instance, Schedule, Variant, hookimpl
from hfs_core.toolkit import Ints


@dataclass(frozen=True)
class NewVariant(Variant):
    """A job needs some time to travel from one operation to the next."""

    name = "new_variant"
    travel: int = 1

    def check(self, instance: Instance) -> None:
        if not isinstance(self.travel, int) or self.travel < 0:
            raise InputError(f"travel must be a whole number from 0, not {self.travel!r}")

    def decode(self, instance: Instance, sequence: Ints, rules: Any, seed: int) -> tuple[Ints, Ints]:
        """Job by job, each operation on the machine that is free earliest. Times are ticks."""
        start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
        free = [[0] * count for count in instance.machines]
        travel = instance.to_ticks(self.travel)
        for job in sequence:
            ready = instance.release[job]
            for stage in np.flatnonzero(instance.times[job]):
                chosen = machine[job, stage] = free[stage].index(min(free[stage]))
                start[job, stage] = max(ready, free[stage][chosen])
                free[stage][chosen] = start[job, stage] + instance.times[job, stage]
                ready = free[stage][chosen] + travel
        return start, machine

    def violations(self, schedule: Schedule) -> Iterator[str]:
        """Only what is new. The core checks durations, overlaps, order and release times."""
        shop = schedule.instance
        for job, label in enumerate(shop.jobs):
            for left, reached in pairwise(np.flatnonzero(shop.times[job])):
                gap = schedule.start[job, reached] - schedule.end[job, left]
                if gap < shop.to_ticks(self.travel):
                    yield f"no time to travel: {label} starts too early at {shop.stages[reached]}"


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [NewVariant]
