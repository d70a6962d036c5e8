"""The job lists of Kizilay et al. (2015): always append the job that fits best behind the rest."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hfs_core.model.arrays import Ints
from hfs_core.solving.context import Context

# Lists are built together, in groups of about this many cells [stage, list, job].
_GROUP_CELLS = 250_000

Ticks = NDArray[np.signedinteger]


def least_wait_lists(context: Context, firsts: Ints, with_idle: bool = False) -> Iterator[Ints]:
    """For each first job, the list that goes on with the job of least wait, or wait plus idle.

    A candidate runs through every stage after the listed jobs, on the machine free earliest.
    The loop reports progress, and ends early if the run must stop.
    """
    group = max(1, _GROUP_CELLS // context.instance.times.size)
    for index in context.steps(range(len(firsts))):
        if index % group == 0:
            lists = _build(context, firsts[index : index + group], with_idle)
        yield lists[index % group]


def _build(context: Context, firsts: Ints, with_idle: bool) -> Ints:
    shop = context.instance
    fits_32_bits = int(shop.times.sum()) * shop.n_stages < 2**31
    times: Ticks = shop.times.T.copy().astype(np.int32 if fits_32_bits else np.int64)
    rows = np.arange(len(firsts))
    # free[machine, stage, list] is sorted by machine; those that a stage lacks are never free.
    counts = np.minimum(shop.machines, shop.n_jobs)
    free = np.zeros((counts.max() + 1, shop.n_stages, len(firsts)), times.dtype)
    free[np.arange(len(free))[:, None] >= counts] = np.iinfo(times.dtype).max
    lists = np.empty((len(firsts), shop.n_jobs), np.int64)
    left = np.tile(np.arange(shop.n_jobs), (len(firsts), 1))
    for step in range(shop.n_jobs):
        if step and context.should_stop():
            lists[:, step:] = left
            break
        ends, cost = _run_through(times, free[0], with_idle)
        place = cost[rows[:, None], left].argmin(axis=1) if step else firsts
        jobs = lists[:, step] = left[rows, place]
        left = left[left != jobs[:, None]].reshape(len(firsts), -1)
        end = np.where(times[:, jobs] > 0, ends[:, rows, jobs], free[0])
        free[:-1] = np.minimum(free[1:], np.maximum(free[:-1], end))
    return lists


def _run_through(times: Ticks, earliest: Ticks, with_idle: bool) -> tuple[Ticks, Ticks]:
    """Every job's ``ends[stage, list, job]`` and ``cost[list, job]`` if it came next."""
    ready = earliest[:, :, None]
    if skips := not times.all():
        ready = ready * (times > 0)[:, None]
    ends = np.empty((*earliest.shape, times.shape[1]), times.dtype)
    ends[0] = ready[0] + times[0]
    for stage in range(1, len(times)):
        np.maximum(ends[stage - 1], ready[stage], out=ends[stage])
        ends[stage] += times[stage]
    if not with_idle:
        return ends, ends[-1] - ends[0] - times[1:].sum(axis=0, dtype=times.dtype)
    # At each stage either the job waits or the machine does.
    gaps = np.abs(ready[1:] - ends[:-1])
    if skips:
        gaps *= (times[1:] > 0)[:, None]
    return ends, gaps.sum(axis=0, dtype=times.dtype)
