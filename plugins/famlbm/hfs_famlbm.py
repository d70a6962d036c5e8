"""First available machine, last busy machine: a heuristic for two stages.

Reconstructed from the description in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, InputError, Schedule, heuristic, hookimpl
from hfs_core.toolkit import johnson, serve_in_order

SOURCE = "Lee and Vairaktarakis 1994"


@heuristic(source=SOURCE, fidelity="reconstructed", rule="refuses", objectives="makespan")
def famlbm(context: Context) -> Schedule:
    """Johnson's rule for two stages, with the second stage's machines chosen from the end.

    The sequence is Johnson's, on ``p_1 / m_1`` and ``p_2 / m_2``. It takes no rule. It takes O(n)
    time.

    Reconstructed: stage 1 gives each job to the first free machine. Stage 2 gets its machines by
    the same rule, on the reversed sequence. Each operation then starts as early as it can.
    """
    shop, p = context.instance, context.instance.times
    if shop.n_stages != 2:
        raise InputError(f"it is defined for two stages only, and this shop has {shop.n_stages}")
    sequence = johnson(*(p / shop.machines).T)
    if shop.is_constrained:
        # Only the order in which the jobs enter carries over to a variant.
        return context.evaluator.schedule(sequence)

    start, machine = np.zeros_like(p), np.zeros_like(p)
    start[:, 0], machine[:, 0] = serve_in_order(shop, 0, sequence, shop.release)
    _, machine[:, 1] = serve_in_order(shop, 1, sequence[::-1], np.zeros(shop.n_jobs, int))
    start[:, 1], free = start[:, 0] + p[:, 0], [0] * shop.machines[1]
    for job in sequence[p[sequence, 1] > 0]:
        start[job, 1] = max(start[job, 1], free[machine[job, 1]])
        free[machine[job, 1]] = start[job, 1] + p[job, 1]
    return Schedule(shop, start, machine, sequence)


# An older plugin may have this name already, and it keeps it.
@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return [famlbm]
