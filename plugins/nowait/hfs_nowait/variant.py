"""The no-wait shop: its decoding, and its constraint."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np

from hfs_core import Instance, Schedule, StageRules, Variant
from hfs_core.toolkit import Ints


@dataclass(frozen=True)
class NoWait(Variant):
    """Each operation of a job starts the moment that its previous one ends."""

    name = "no_wait"

    def decode(
        self, instance: Instance, sequence: Ints, rules: StageRules, seed: int
    ) -> tuple[Ints, Ints]:
        start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
        free = [[0] * count for count in instance.machines]
        for job in sequence:
            times = instance.times[job].tolist()
            heads = [0, *accumulate(times)]  # from the job's entry to each stage
            route = [stage for stage, time in enumerate(times) if time]
            entry = max([int(instance.release[job]), *(min(free[s]) - heads[s] for s in route)])
            for stage in route:
                begin = start[job, stage] = entry + heads[stage]
                # The machine that became free last leaves the earlier ones to other jobs.
                chosen = free[stage].index(max(time for time in free[stage] if time <= begin))
                machine[job, stage], free[stage][chosen] = chosen, begin + times[stage]
        return start, machine

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        ended = np.maximum.accumulate(schedule.end, axis=1)[:, :-1]
        waits = schedule.start[:, 1:] - ended
        for job, stage in np.argwhere((ended > 0) & (waits > 0)):
            wait = shop.format_time(shop.to_units(waits[job, stage]))
            yield f"wait: {shop.jobs[job]} waits for {wait} before {shop.stages[stage + 1]}"

    def mirror(self, instance: Instance) -> Self:
        return self
