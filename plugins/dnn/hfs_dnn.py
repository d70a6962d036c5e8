"""Dannenbring's rapid access heuristic.

As compared in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, johnson

SOURCE = "Dannenbring 1977; Santos et al. 1996"


@heuristic(source=SOURCE, fidelity="classic", preference=20, objectives="makespan")
def dnn(context: Context) -> Ints:
    """Johnson's rule on times weighted towards the first and towards the last stage.

    The two times are ``Σ (m − i + 1) p_i`` and ``Σ i p_i``. It takes O(nm) time.
    """
    p, m = context.instance.times, context.instance.n_stages
    i = np.arange(1.0, m + 1)
    return johnson(p @ (m - i + 1), p @ i)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [dnn]
