"""A plan with all its times, as an objective on the whole plan sees it."""

from typing import NamedTuple

import numpy as np

from hfs_core.model.arrays import Floats, Ints

OPERATION, TIME, RATE = range(3)
"""The columns of `TimedPlan.slopes`."""


class TimedPlan(NamedTuple):
    """A whole plan, or the plan of a partial sequence. Times are floats in the user's unit.

    A cell of a job that is absent, of a skipped stage or of an unused machine has 0 for a time,
    and -1 for an index. Do not write to the arrays.

    Attributes
    ----------
    jobs
        The jobs that the plan holds, in the shop's order.
    completion, last_stage
        ``[job]``: when it ends, and where.
    machine, previous_job
        ``[job, stage]``: its machine, from 0, and the job that this machine ran before it.
    start, end, work, setup
        ``[job, stage]``. Work leaves out pauses. The jobs of a load follow each other in the
        shop's order, and only the first has the load's work and setup.
    first_job, last_job
        ``[stage, machine]``.
    machine_work, machine_setup, machine_idle
        ``[stage, machine]``. Idle is the rest of its open time, from its first setup or start to
        its last end.
    slopes, slope_count
        What `early_before` and `late_after` have noted.
    """

    jobs: Ints
    completion: Floats
    last_stage: Ints
    machine: Ints
    previous_job: Ints
    start: Floats
    end: Floats
    work: Floats
    setup: Floats
    first_job: Ints
    last_job: Ints
    machine_work: Floats
    machine_setup: Floats
    machine_idle: Floats
    slopes: Floats
    slope_count: Ints


def empty_plan(jobs: int, machines: tuple[int, ...], slopes: int = 0) -> TimedPlan:
    """Room for a plan of a shop, with no operation in it."""
    cells, by_machine = (jobs, len(machines)), (len(machines), max(machines))
    return TimedPlan(
        np.arange(jobs),
        np.zeros(jobs),
        *(np.full(shape, -1) for shape in (jobs, cells, cells)),
        *(np.zeros(cells) for _ in range(4)),
        *(np.full(by_machine, -1) for _ in range(2)),
        *(np.zeros(by_machine) for _ in range(3)),
        *(np.zeros((slopes, RATE + 1)), np.zeros(1, np.int64)),
    )  # type: ignore[call-arg]


def early_before(plan: TimedPlan, job: int, stage: int, time: float, rate: float) -> None:
    """Say that the operation costs ``rate`` for each unit by which it ends before ``time``.

    With ``math.inf`` as the time, every delay gains. A job or a stage of -1 is passed over.
    """
    _note_slope(plan, job, stage, time, -rate)


def late_after(plan: TimedPlan, job: int, stage: int, time: float, rate: float) -> None:
    """Say that the operation costs ``rate`` for each unit by which it ends after ``time``."""
    _note_slope(plan, job, stage, time, rate)


def _note_slope(plan: TimedPlan, job: int, stage: int, time: float, rate: float) -> None:
    if job >= 0 and stage >= 0 and rate:
        row = plan.slope_count[0]
        if row == len(plan.slopes):
            raise ValueError("an objective may give each operation at most four slopes")
        plan.slopes[row, OPERATION] = stage * len(plan.completion) + job
        plan.slopes[row, TIME], plan.slopes[row, RATE] = time, rate
        plan.slope_count[0] = row + 1
