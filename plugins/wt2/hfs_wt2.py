"""The WT2 heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055. This is the least certain reconstruction.
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, best_of, insert_all, job_order, least_wait_lists, order_parameter

SOURCE = "Kizilay et al. 2015"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=40, objectives="any")
def wt2(
    context: Context,
    x: int = parameter(1, minimum=1, always_shown=True),
    order: str = order_parameter("lpt"),
) -> Ints:
    """The best NEH over x job lists, each built by least wait plus idle.

    Reconstructed: as wt1, adding the time that those machines wait for the job. This is our least
    certain reading. It takes O(xn³m) time.
    """
    lists = least_wait_lists(context, job_order(context, order)[:x], with_idle=True)
    return best_of(context.evaluator, [insert_all(context.evaluator, jobs) for jobs in lists])


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [wt2]
