"""The NEH insertion heuristic.

As compared in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, insert_all, job_order, order_parameter

SOURCE = "Nawaz, Enscore and Ham 1983; Brah and Loo 1999"


@heuristic(source=SOURCE, fidelity="classic", preference=50, objectives="any")
def neh(context: Context, order: str = order_parameter("lpt")) -> Ints:
    """Insert the jobs, longest first, each where the cost is lowest.

    The study's four other NEH rows are ``neh(rule=spt)``, ``lpt``, ``pt_winq_at`` and ``random``.
    The rule applies to every partial sequence. So the study's NEHLPT is ``neh(rule=lpt)``, and its
    NEHLPT(λ) is nehlpt. It takes O(n³m) time.
    """
    return insert_all(context.evaluator, job_order(context, order))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [neh]
