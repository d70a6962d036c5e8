"""Hundal and Rajgopal's extension of Palmer's slope index."""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, best_of, decreasing

SOURCE = "Hundal and Rajgopal 1988; Brah and Loo 1999"


@heuristic(source=SOURCE, fidelity="classic", preference=14, objectives="makespan")
def hundal(context: Context) -> Ints:
    """The best of Palmer's slope index and two indices beside it.

    Sorts by decreasing ``Σ (2i − m − k) p_i``, for k = 1, 0 and 2. It takes O(nm) time.
    """
    p, m = context.instance.times, context.instance.n_stages
    i = np.arange(1.0, m + 1)
    slopes = [(p * (2 * i - m - k)).sum(axis=1) for k in (1, 0, 2)]
    return best_of(context.evaluator, decreasing(slopes))


# An older plugin may have this name already, and it keeps it.
@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return [hundal]
