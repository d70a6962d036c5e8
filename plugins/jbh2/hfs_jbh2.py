"""The second Johnson-based heuristic.

As printed in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi 10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, best_of, johnson

SOURCE = "Fernandez-Viagas, Molina-Pariente and Framinan 2018"


@heuristic(source=SOURCE, fidelity="printed", preference=60, objectives="makespan")
def jbh2(context: Context, c: float = 0.1, d: float = parameter(1.5, minimum=0)) -> Ints:
    """The best of m(m + 1)/2 Johnson sequences, on weighted times per machine.

    As jbh1, with d for b and c for a. It tries every front group of stages with every back group
    that does not start before the front group's end. It takes O(nm³) time.
    """
    m = context.instance.n_stages
    p = context.instance.times / (np.array(context.instance.machines) + d)
    i = np.arange(1, m + 1)
    finalists = []
    for k1 in context.steps(range(1, m + 1)):
        k2 = np.arange(k1, m + 1)[:, None]  # one sequence for each row
        u, v = k1, m - k2 + 1
        longer = np.maximum(u, v)
        front = (i <= k1) * ((longer - i + 1) * v / u + m * c)
        back = (i >= k2) * (longer - m + i + m * c)
        finalists.append(best_of(context.evaluator, johnson(front @ p.T, back @ p.T)))
    return best_of(context.evaluator, finalists)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [jbh2]
