"""Backward NEH.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl
from hfs_core.toolkit import from_mirror, insert_all, job_order, order_parameter

SOURCE = "Pan et al. 2014"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=35, objectives="makespan")
def bneh(context: Context, order: str = order_parameter("spt")) -> Schedule:
    """NEH on the mirror, shortest job first.

    Reconstructed: the jobs are taken in SPT order. It takes O(n³m) time.
    """
    mirror = context.mirror()
    sequence = insert_all(mirror.evaluator, job_order(mirror, order))
    return from_mirror(context, mirror.evaluator.schedule(sequence))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [bneh]
