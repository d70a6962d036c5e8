"""A schedule's operations in the two orders that people want them in."""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from hfs_core import Operation, Schedule

PLAN_ID = "Plan ID"


def by_machine(schedule: Schedule) -> list[list[int]]:
    """Job, stage, machine (from 1), start and end (in ticks), as each machine works them off."""
    job, stage = np.nonzero(schedule.instance.times)
    order = np.lexsort((schedule.start[job, stage], schedule.machine[job, stage], stage))
    return _rows(schedule, job[order], stage[order])


def by_job(schedule: Schedule) -> list[list[int]]:
    """The same, along each job's route, with the jobs as they enter the shop."""
    position, stage = np.nonzero(schedule.instance.times[schedule.sequence])
    return _rows(schedule, schedule.sequence[position], stage)


def _rows(schedule: Schedule, job: Any, stage: Any) -> list[list[int]]:
    tables = schedule.machine + 1, schedule.start, schedule.end
    return np.column_stack([job, stage, *(table[job, stage] for table in tables)]).tolist()


def plan_id(operations: Iterable[Operation]) -> str:
    """A short mark of the operations, whatever their order, which any edit changes."""
    lines = sorted(
        f"{job}\0{stage}\0{machine}\0{float(start)}\0{float(end)}"
        for job, stage, machine, start, end in operations
    )
    return "P-" + hashlib.sha256("\n".join(lines).encode()).hexdigest()[:8].upper()
