"""Palmer's slope index.

As compared in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, decreasing

SOURCE = "Palmer 1965"


@heuristic(source=SOURCE, fidelity="classic", preference=10, objectives="makespan")
def palmer(context: Context) -> Ints:
    """First the jobs whose times rise most from stage to stage.

    Sorts by decreasing ``Σ (2i − m − 1) p_i``. It takes O(nm) time.
    """
    m = context.instance.n_stages
    i = np.arange(1.0, m + 1)
    return decreasing((context.instance.times * (2 * i - m - 1)).sum(axis=1))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [palmer]
