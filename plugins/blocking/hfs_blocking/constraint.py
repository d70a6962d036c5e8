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
    """No queues: a finished job blocks its machine until it starts at its next stage."""

    name = "blocking"

    @staticmethod
    def leave(tables: tuple[()], op: Placement) -> int:
        return op.start

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, start, taken = schedule.instance, schedule.start, schedule.setup_start
        leaves = {(span.job, span.stage): span.end for span in self.spans(schedule)}
        for stage, machine in enumerate(schedule.machine.T):
            for job, after in pairwise(np.lexsort((start[:, stage], machine)).tolist()):
                until = leaves.get((job, stage), -np.inf)
                if machine[job] == machine[after] and taken[after, stage] < until:
                    verb = "starts" if start[after, stage] < until else "is set up"
                    yield (
                        f"blocked: {shop.jobs[after]} {verb} on "
                        f"{shop.machine_names[stage][machine[job]]}, which {shop.jobs[job]} "
                        f"blocks until {shop.format_moment(shop.to_units(until))}"
                    )

    def spans(self, schedule: Schedule) -> Iterator[Span]:
        tables = schedule.start.tolist(), schedule.end.tolist(), schedule.machine.tolist()
        for job, (start, end, machine) in enumerate(zip(*tables, strict=True)):
            route = [stage for stage, number in enumerate(machine) if number >= 0]
            for stage, following in pairwise(route):
                if end[stage] < start[following]:
                    yield Span("blocked", job, stage, machine[stage], end[stage], start[following])


@dataclass(frozen=True)
class Blocking(VariantOfConstraints):
    """The constraint blocking, as a shop's variant."""

    name = "blocking"

    def as_constraints(self) -> tuple[Constraint]:
        return (BlockingConstraint(),)
