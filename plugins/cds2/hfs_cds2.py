"""The weighted CDS heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, best_of, johnson

SOURCE = "Park et al. 1984; Brah and Loo 1999"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=45, objectives="makespan")
def cds2(context: Context) -> Ints:
    """As cds1, with the outer stages weighted most.

    Reconstructed: the weights are k…1 on the first k stages, and 1…k on the last k. It takes O(nm²)
    time.
    """
    p, m = context.instance.times, context.instance.n_stages
    sequences = []
    for k in range(1, max(m, 2)):
        rising = np.arange(1.0, k + 1)
        sequences.append(johnson(p[:, :k] @ rising[::-1], p[:, -k:] @ rising))
    return best_of(context.evaluator, sequences)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [cds2]
