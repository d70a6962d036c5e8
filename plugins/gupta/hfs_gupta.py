"""Gupta's index."""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, decreasing

SOURCE = "Gupta 1971; Santos et al. 1996"


@heuristic(source=SOURCE, fidelity="classic", preference=8, objectives="makespan")
def gupta(context: Context) -> Ints:
    """Johnson's rule for any number of stages, on each job's shortest pair of stages.

    Sorts by decreasing ``e / min(p_i + p_i+1)``, where e is 1 if ``p_1 < p_m``, and else −1. It
    takes O(nm) time.
    """
    p = context.instance.times
    sign = np.where(p[:, 0] < p[:, -1], 1, -1)
    pairs = p[:, :-1] + p[:, 1:] if context.instance.n_stages > 1 else p
    # A job that skips two stages in a row has an infinite index.
    with np.errstate(divide="ignore"):
        return decreasing(sign / pairs.min(axis=1))


# An older plugin may have this name already, and it keeps it.
@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return [gupta]
