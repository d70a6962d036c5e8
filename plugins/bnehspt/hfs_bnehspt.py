"""Backward NEH behind a fixed SPT start, bNEHSPT(λ).

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import from_mirror, insert_all, job_order, order_parameter

SOURCE = "Pan et al. 2014"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=15, objectives="makespan")
def bnehspt(
    context: Context, fixed: int = parameter("n/2", minimum=0), order: str = order_parameter("spt")
) -> Schedule:
    """On the mirror, keep the shortest jobs in their order, and insert the rest.

    Reconstructed: the jobs are taken in SPT order, and the study's λ is ``fixed``, as in nehlpt. It
    takes O(n³m) time.
    """
    mirror = context.mirror()
    sequence = insert_all(mirror.evaluator, job_order(mirror, order), fixed)
    return from_mirror(context, mirror.evaluator.schedule(sequence))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [bnehspt]
