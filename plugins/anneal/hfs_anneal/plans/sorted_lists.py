"""Job lists that take only a sort. The search starts from the best of them."""

import numpy as np

from hfs_core import Costing, ObjectiveKind
from hfs_core.toolkit import Ints, johnson


def sorted_lists(costing: Costing) -> Ints:
    """``lists[list, place]``: by dates, by work for each weight, and by mixtures of them."""
    shop = costing.instance
    load = shop.times / np.array(shop.machines)
    release, total = shop.release.astype(float), shop.times.sum(axis=1)
    stage_loads = load.sum(axis=0)
    due = np.minimum(shop.due, release.max() + stage_loads.sum() + total.max())
    is_own = costing.kind == ObjectiveKind.PYTHON
    weights = np.maximum(shop.weights if is_own else costing.weights, 1e-9)
    backwardness = np.linspace(0, 1, shop.n_stages)
    by_johnson = johnson(load @ (1 - backwardness), load @ backwardness).argsort()
    # As times: when each job would be reached, if the jobs went through in that order.
    pace = stage_loads.max() / shop.n_jobs
    smith = (load @ (stage_loads / stage_loads.max()) ** 4 / weights).argsort().argsort() * pace
    keys = [release, due, due - total, smith, by_johnson * pace, (release + due) / 2]
    keys += [np.maximum(release, key) for key in (smith, by_johnson * pace, due - total)]
    keys += [release + share * smith for share in (0.03, 0.1, 0.3)]
    keys += [
        np.maximum(release, smith * share + (due - total) * (1 - share)) for share in (0.3, 0.7)
    ]
    keys += [np.maximum(smith, due - total), np.maximum(release, smith / 2)]
    return np.argsort(keys, axis=1, kind="stable")
