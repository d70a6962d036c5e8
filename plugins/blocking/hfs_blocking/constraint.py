"""The blocking shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hfs_core import Constraint, Instance, Placement, Schedule, Span
from hfs_core.toolkit import VariantOfConstraints


# It has no mirror: reflected in time, a job would block its machine before its work.
@dataclass(frozen=True)
class BlockingConstraint(Constraint):
    """No queues: a finished job blocks its machine until it starts at its next stage.

    It is the same as ``buffers(before=0)``. An operation's ``end`` is still the end of its work. It
    has no mirror: reflected in time, a job would block its machine before its work. Alone, it is
    scored on the SIMD lanes, if the last release plus all the times stay below 2³¹ ticks.
    """

    name = "blocking"

    @staticmethod
    def leave(tables: tuple[()], op: Placement) -> int:
        return op.start

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, start, taken = schedule.instance, schedule.start, schedule.setup_start
        for stage, machine in enumerate(schedule.machine.T):
            order = np.lexsort((start[:, stage], machine))
            loads = order[schedule.leads[order, stage]]
            successor = np.full(shop.n_jobs, -1)
            successor[loads[:-1]] = np.where(np.diff(machine[loads]) == 0, loads[1:], -1)
            after, following = successor[schedule.leader[:, stage]], shop.next_stage[:, stage]
            leaves = start[np.arange(shop.n_jobs), following]
            waits = (following >= 0) & (leaves > schedule.end[:, stage])
            for job in np.flatnonzero(waits & (after >= 0) & (taken[after, stage] < leaves)):
                verb = "starts" if start[after[job], stage] < leaves[job] else "is set up"
                yield (
                    f"blocked: {shop.jobs[after[job]]} {verb} on "
                    f"{shop.machine_names[stage][machine[job]]}, "
                    f"which {shop.jobs[job]} blocks until {shop.format_tick(leaves[job])}"
                )

    def spans(self, schedule: Schedule) -> Iterator[Span]:
        tables = schedule.start.tolist(), schedule.end.tolist(), schedule.machine.tolist()
        for job, (start, end, machine) in enumerate(zip(*tables, strict=True)):
            route = [stage for stage, number in enumerate(machine) if number >= 0]
            for stage, following in pairwise(route):
                if end[stage] < start[following]:
                    yield Span("blocked", job, stage, machine[stage], end[stage], start[following])

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        for span in self.spans(schedule):
            yield span._replace(kind="waiting for a blocked machine", job=-1)


@dataclass(frozen=True)
class Blocking(VariantOfConstraints):
    """The constraint blocking, as a shop's variant."""

    name = "blocking"

    def as_constraints(self) -> tuple[Constraint]:
        return (BlockingConstraint(),)
