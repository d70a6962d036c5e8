"""The first Johnson-based heuristic.

As printed in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi 10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, best_of, johnson

SOURCE = "Fernandez-Viagas, Molina-Pariente and Framinan 2018"


@heuristic(source=SOURCE, fidelity="printed", preference=55, objectives="makespan")
def jbh1(context: Context, a: float = 0.1, b: float = parameter(1.25, minimum=0)) -> Ints:
    """The best of m - 1 Johnson sequences, on weighted times per machine.

    As cds2, on ``p_i / (m_i + b)``, with ``m·a`` added to each weight and one more stage in the
    second sum. It takes O(nm²) time.
    """
    m = context.instance.n_stages
    p = context.instance.times / (np.array(context.instance.machines) + b)
    i = np.arange(1, m + 1)
    sequences = []
    for k in range(1, max(m, 2)):
        front = (i <= k) * (k + 1 - i + m * a)
        back = (i >= m - k) * (i - m + k + m * a)
        sequences.append(johnson(p @ front, p @ back))
    return best_of(context.evaluator, sequences)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [jbh1]
