"""The backward LPTB bottleneck heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl
from hfs_core.toolkit import decreasing, from_mirror, heads_and_tails

SOURCE = "Pan et al. 2014"


@heuristic(source=SOURCE, fidelity="reconstructed", objectives="makespan")
def blptb(context: Context) -> Schedule:
    """On the mirror, first the jobs that take longest to reach the bottleneck.

    Reconstructed: the key of sptb on the mirror, with the mirror's own bottleneck, decreasing. It
    takes O(nm) time.
    """
    mirror = context.mirror()
    heads, _ = heads_and_tails(mirror.instance, mirror.instance.bottleneck)
    return from_mirror(context, mirror.evaluator.schedule(decreasing(heads)))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [blptb]
