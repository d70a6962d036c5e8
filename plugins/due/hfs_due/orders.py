"""The same ideas as orders of the jobs, on each job's total time."""

from collections.abc import Callable

import numpy as np

from hfs_core import Context, heuristic, parameter
from hfs_core.toolkit import Ints, increasing
from hfs_due.rules import LOOK_AHEAD, Numbers, apparent_cost, per_weight


@heuristic(source="Jackson 1955", needs_due=True)
def edd(context: Context) -> Ints:
    """The jobs by due time. neh(order=edd) is NEHedd."""
    return increasing(context.instance.due)


@heuristic(needs_due=True)
def slack(context: Context) -> Ints:
    """The jobs by due time minus total time."""
    return increasing(context.instance.due - context.instance.times.sum(axis=1))


@heuristic(source="Smith 1956")
def wspt(context: Context) -> Ints:
    """The jobs by total time over weight."""
    return increasing(per_weight(context.instance.times.sum(axis=1), context.instance.weights))


@heuristic(source="Baker and Bertrand 1982", needs_due=True)
def mdd(context: Context) -> Ints:
    """Next, the job for which the later of its due time and its earliest end comes first.

    It lists the jobs one by one, by the rule of this name on each job's total time. The clock is
    the highest load per machine that the listed jobs put on a stage, or the job's release if that
    is later. A job with no due time goes last.
    """
    due = context.instance.due
    return _one_by_one(context, lambda jobs, start, work: np.maximum(due[jobs], start + work))


@heuristic(needs_due=True)
def cr(context: Context) -> Ints:
    """Next, the job with the least time to its due time for its total time.

    It lists the jobs one by one, with the same clock as mdd.
    """
    due = context.instance.due
    return _one_by_one(context, lambda jobs, start, work: (due[jobs] - start) / work)


@heuristic(source="Vepsalainen and Morton 1987", needs_due=True)
def atc(context: Context, k: float = parameter(LOOK_AHEAD, minimum=0.001)) -> Ints:
    """Next, the job with the highest apparent tardiness cost.

    It lists the jobs one by one, with the same clock as mdd.
    """
    due, weights = context.instance.due, context.instance.weights

    def key(jobs: Ints, start: Numbers, work: Ints) -> Numbers:
        return apparent_cost(work, weights[jobs], due[jobs] - start - work, k)

    return _one_by_one(context, key)


def _one_by_one(context: Context, key: Callable[[Ints, Numbers, Ints], Numbers]) -> Ints:
    """The clock is the highest load per machine that the listed jobs put on a stage."""
    shop = context.instance
    work, machines = shop.times.sum(axis=1), np.array(shop.machines)
    order, left = list(np.flatnonzero(work == 0)), np.flatnonzero(work)
    load = np.zeros(shop.n_stages)
    for _ in context.steps(range(len(left))):
        start = np.maximum((load / machines).max(), shop.release[left])
        order.append(job := left[key(left, start, work[left]).argmin()])
        left, load = left[left != job], load + shop.times[job]
    return np.array([*order, *left])


ORDERS = [edd, slack, mdd, cr, wspt, atc]
