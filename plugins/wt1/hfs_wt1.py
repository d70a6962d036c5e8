"""The WT1 heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

from hfs_core import Context, Heuristic, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, best_of, insert_all, job_order, least_wait_lists, order_parameter

SOURCE = "Kizilay et al. 2015"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=48, objectives="any")
def wt1(
    context: Context,
    x: int = parameter(1, minimum=1, always_shown=True),
    order: str = order_parameter("lpt"),
) -> Ints:
    """The best NEH over x job lists, each built by least wait.

    Reconstructed: each of the first x jobs in LPT order starts a list. The next job is the one that
    would wait least in all, if it ran through every stage after those listed, each time on the
    machine that is free earliest. The first stage's wait does not count. It takes O(xn³m) time.
    """
    lists = least_wait_lists(context, job_order(context, order)[:x])
    return best_of(context.evaluator, [insert_all(context.evaluator, jobs) for jobs in lists])


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [wt1]
