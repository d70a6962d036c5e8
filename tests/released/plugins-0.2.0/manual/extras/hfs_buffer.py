from dataclasses import dataclass

import numpy as np

from hfs_core import InputError, Variant, hookimpl


@dataclass(frozen=True)
class Buffer(Variant):
    """At most k jobs wait before a stage."""

    name = "buffer"
    k: int = 1

    def check(self, instance):
        if not isinstance(self.k, int) or self.k < 1:
            raise InputError(f"k must be a whole number from 1, not {self.k!r}")

    def decode(self, instance, sequence, rules, seed):
        start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
        free = [[0] * count for count in instance.machines]
        latest = [[0] * self.k for _ in instance.machines]  # the k latest starts, sorted
        for job in sequence:
            times = instance.times[job].tolist()
            route = [stage for stage, time in enumerate(times) if time]
            # The job enters so late that, at each stage, a machine or a place is free.
            ready = instance.release[job]
            for stage in route[1:]:
                ready = max(ready, min(latest[stage][0], *free[stage]) - sum(times[:stage]))
            for stage in route:
                chosen = machine[job, stage] = free[stage].index(min(free[stage]))
                begin = start[job, stage] = max(ready, free[stage][chosen])
                ready = free[stage][chosen] = begin + times[stage]
                latest[stage] = sorted([*latest[stage], begin])[1:]
        return start, machine

    def violations(self, schedule):
        shop = schedule.instance
        for stage in range(1, shop.n_stages):
            arrival, start = schedule.end[:, :stage].max(axis=1), schedule.start[:, stage]
            waits = (arrival > 0) & (arrival < start)
            for time in np.unique(arrival[waits]):
                if (waits & (arrival <= time) & (time < start)).sum() > self.k:
                    yield f"full buffer: before {shop.stages[stage]} at {shop.to_units(time)}"


@hookimpl
def hfs_variants():
    return [Buffer]
