"""The job list where the search begins."""

import numpy as np

from hfs_anneal.budget import SLICE_WORK
from hfs_anneal.lists.scoring_work import scoring_work
from hfs_core import Context, Instance
from hfs_core.toolkit import Ints, best_of, decreasing, increasing, insert_all

_NARROW_BEAM, _MOST_CELLS = 16, 2_000_000


def first_list(context: Context, work: float) -> Ints:
    """The best of some sorted lists, NEH from it, and a beam search, as far as the work allows."""
    shop, evaluator, jobs = context.instance, context.evaluator, context.instance.n_jobs
    scoring, allowed = scoring_work(shop, evaluator.speed), max(work, SLICE_WORK)
    orders = sorted_lists(shop)
    if len(orders) > 1 and scoring.of(len(orders)) <= allowed:
        orders = [best_of(evaluator, orders)]
    # NEH scores n²/2 lists, which are two thirds full on average. A beam's are a third full.
    allowed -= jobs * scoring.of(jobs // 3)
    if allowed < 0:
        return orders[0]
    best = insert_all(evaluator, orders[0])
    width = min(allowed / (scoring.per_list * jobs**2 / 6), 4 * _MOST_CELLS / jobs**2, jobs**2)
    if "objectives" in shop.features or width < 2 * _NARROW_BEAM:
        return best
    # Idle time is a good guide in some shops only. A narrow beam shows whether this is one.
    for each in _NARROW_BEAM, int(width) - _NARROW_BEAM:
        beam = least_idle_lists(context, each)
        if beam is None:
            break
        better = best_of(evaluator, [best, *beam])
        if np.array_equal(better, best):
            break
        best = better
    return best


def least_idle_lists(context: Context, width: int) -> Ints | None:
    """Grow lists job by job, and keep the ``width`` with the least idle time. None if stopped."""
    lists, left = np.zeros((1, 0), np.int64), np.ones((1, context.instance.n_jobs), bool)
    while left.any():
        if context.should_stop():
            return None
        parents, jobs = left.nonzero()
        longer = np.column_stack((lists[parents], jobs))
        kept = increasing(context.evaluator.score(longer).idle)[:width]
        lists, left = longer[kept], left[parents[kept]]
        left[np.arange(len(kept)), jobs[kept]] = False
    return lists


def sorted_lists(shop: Instance) -> list[Ints]:
    """The most promising comes first."""
    total, orders = shop.times.sum(axis=1), []
    if "objectives" in shop.features and shop.has_due:
        orders.append(increasing(shop.due))
    if "release" in shop.features:
        orders.append(increasing(shop.release))
    if "objectives" in shop.features:
        orders.append(decreasing(shop.weights / np.maximum(total, 1)))
    return [*orders, decreasing(total)]
