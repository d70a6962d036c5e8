"""The SPTB bottleneck heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, heads_and_tails, increasing

SOURCE = "Pan et al. 2014"


@heuristic(source=SOURCE, fidelity="reconstructed", objectives="makespan")
def sptb(context: Context) -> Ints:
    """First the jobs that reach the bottleneck soonest.

    Reconstructed: the key is the job's total time before the bottleneck, increasing. It takes O(nm)
    time.
    """
    heads, _ = heads_and_tails(context.instance, context.instance.bottleneck)
    return increasing(heads)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [sptb]
