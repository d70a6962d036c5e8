"""NEH behind a fixed LPT start, NEHLPT(λ).

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055. It is not neh(rule=lpt).
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, insert_all, job_order, order_parameter

SOURCE = "Pan et al. 2014"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=25, objectives="any")
def nehlpt(
    context: Context, fixed: int = parameter("n/2", minimum=0), order: str = order_parameter("lpt")
) -> Ints:
    """Keep the longest jobs in their order, and insert the rest.

    Reconstructed: the study's λ is ``fixed``, the number of jobs that keep their order. It is half
    of them, rounded down. It takes O(n³m) time.
    """
    return insert_all(context.evaluator, job_order(context, order), fixed)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [nehlpt]
