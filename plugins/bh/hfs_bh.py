"""The bottleneck heuristic BH.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl
from hfs_core.toolkit import heads_and_tails, increasing, serve_in_order

SOURCE = "Acero-Domínguez and Paternina-Arboleda 2004; Paternina-Arboleda et al. 2008"


@heuristic(source=SOURCE, fidelity="reconstructed", rule="refuses", objectives="makespan")
def bh(context: Context) -> Schedule:
    """Plan the bottleneck alone, then feed it from the earlier stages in time.

    Reconstructed: the bottleneck takes the jobs by increasing head; in a tie, by longer tail and
    then longer time there. Scheduled alone, with heads as arrivals, it gives planned starts. Each
    earlier stage takes the jobs strictly by planned start minus the time at the stages between.
    Later stages are FIFO.

    It takes no rule. In a variant, it keeps only the order in which its jobs enter. It takes O(nm)
    time.
    """
    shop = context.instance
    p, bottleneck = shop.times, shop.bottleneck
    heads, tails = heads_and_tails(shop, bottleneck)
    heads = heads + shop.release
    bottleneck_order = np.lexsort((-p[:, bottleneck], -tails, heads))
    planned, _ = serve_in_order(shop, bottleneck, bottleneck_order, heads)

    start, machine = np.zeros_like(p), np.zeros_like(p)
    arrival = shop.release
    for stage in range(shop.n_stages):
        if stage < bottleneck:
            order = increasing(planned - p[:, stage + 1 : bottleneck].sum(axis=1))
        else:
            order = bottleneck_order if stage == bottleneck else increasing(arrival)
        start[:, stage], machine[:, stage] = serve_in_order(shop, stage, order, arrival)
        arrival = start[:, stage] + p[:, stage]
    if shop.is_constrained:
        # Only the order in which the jobs enter carries over to a variant.
        return context.evaluator.schedule(Schedule(shop, start, machine).sequence)
    return Schedule(shop, start, machine)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [bh]
