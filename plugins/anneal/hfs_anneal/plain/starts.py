"""Where the search begins: a schedule, and a job list for each direction."""

import numpy as np

from hfs_anneal.budget import SLICE_WORK
from hfs_core import Context, Schedule
from hfs_core.toolkit import (
    Ints,
    best_of,
    decreasing,
    insert_all,
    job_order,
    johnson,
    starting_schedule,
)

_NEH_SHARE = 0.25
# Annealing soon forgets where a list of so few jobs began, so its mirror needs no NEH of its own.
_SOON_FORGOTTEN = 30


def first_schedule(
    context: Context, start: str | None, work: float, work_per_list: float
) -> tuple[Schedule, tuple[Ints, Ints]]:
    """``work`` is the whole budget."""
    if start is not None or context.start is not None:
        schedule = starting_schedule(context, start or "")
        return schedule, (schedule.sequence, schedule.mirror().sequence)
    # In each direction NEH scores n²/2 lists, which are two thirds full on average.
    neh_work = 2 * context.instance.n_jobs**2 / 3 * work_per_list
    affordable = neh_work <= max(_NEH_SHARE * work, SLICE_WORK)
    schedule = context.solve(_neh if affordable else _best_sorted_list)
    if affordable and context.instance.n_jobs > _SOON_FORGOTTEN:
        return schedule, (schedule.sequence, context.mirror().solve(_neh).sequence)
    return schedule, (schedule.sequence, schedule.sequence[::-1])


def _neh(context: Context) -> Ints:
    return insert_all(context.evaluator, job_order(context, "lpt"))


def _best_sorted_list(context: Context) -> Ints:
    """By total time, or by Johnson's rule on the work in the front and back of the line."""
    load = context.instance.times / np.array(context.instance.machines)
    backwardness = np.linspace(0, 1, context.instance.n_stages)
    by_johnson = johnson(load @ (1 - backwardness), load @ backwardness)
    return best_of(context.evaluator, [by_johnson, decreasing(load.sum(axis=1))])
