"""The blocking shop: its decoding, and its constraint."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hfs_core import Instance, Schedule, Span, StageRules, Variant
from hfs_core.toolkit import Ints


# It has no mirror: reflected in time, a job would block its machine before its work.
@dataclass(frozen=True)
class Blocking(Variant):
    """No queues: a finished job blocks its machine until it starts at its next stage."""

    name = "blocking"

    def decode(
        self, instance: Instance, sequence: Ints, rules: StageRules, seed: int
    ) -> tuple[Ints, Ints]:
        start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
        free = [[0] * count for count in instance.machines]
        for job in sequence:
            ready, held = int(instance.release[job]), None
            for stage, time in enumerate(instance.times[job].tolist()):
                if not time:
                    continue
                begin = start[job, stage] = max(ready, min(free[stage]))
                if held:
                    free[held[0]][held[1]] = begin
                # The machine that became free last leaves the earlier ones to other jobs.
                chosen = free[stage].index(max(since for since in free[stage] if since <= begin))
                ready = free[stage][chosen] = begin + time
                machine[job, stage], held = chosen, (stage, chosen)
        return start, machine

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, start = schedule.instance, schedule.start
        leaves = {(span.job, span.stage): span.end for span in self.spans(schedule)}
        for stage, machine in enumerate(schedule.machine.T):
            for job, after in pairwise(np.lexsort((start[:, stage], machine)).tolist()):
                if machine[job] == machine[after] and start[after, stage] < leaves.get(
                    (job, stage), -np.inf
                ):
                    until = shop.format_time(shop.to_units(leaves[job, stage]))
                    yield (
                        f"blocked: {shop.jobs[after]} starts on "
                        f"{shop.machine_names[stage][machine[job]]}, "
                        f"which {shop.jobs[job]} blocks until {until}"
                    )

    def spans(self, schedule: Schedule) -> Iterator[Span]:
        tables = schedule.start.tolist(), schedule.end.tolist(), schedule.machine.tolist()
        for job, (start, end, machine) in enumerate(zip(*tables, strict=True)):
            route = [stage for stage, number in enumerate(machine) if number >= 0]
            for stage, following in pairwise(route):
                if end[stage] < start[following]:
                    yield Span("blocked", job, stage, machine[stage], end[stage], start[following])
