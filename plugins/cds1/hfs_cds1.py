"""The CDS heuristic.

As compared in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, best_of, johnson

SOURCE = "Campbell, Dudek and Smith 1970; Santos et al. 1996"


@heuristic(source=SOURCE, fidelity="classic", preference=30, objectives="makespan")
def cds1(context: Context) -> Ints:
    """The best of Johnson's rule on the sums of the first k and the last k stages.

    It tries each ``k < m``. It takes O(nm²) time.
    """
    p, m = context.instance.times, context.instance.n_stages
    sequences = [johnson(p[:, :k].sum(axis=1), p[:, -k:].sum(axis=1)) for k in range(1, max(m, 2))]
    return best_of(context.evaluator, sequences)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [cds1]
