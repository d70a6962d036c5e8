"""The fast memory-based constructive heuristic.

As printed in Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi 10.1016/j.eswa.2018.07.055.
"""

import numpy as np

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import (
    Ints,
    inserted,
    insertion_steps,
    job_order,
    order_parameter,
    predecessors_at,
    random_restarts,
    retest,
)

SOURCE = "Fernandez-Viagas, Molina-Pariente and Framinan 2018"


@heuristic(source=SOURCE, fidelity="printed", preference=58, objectives="any")
def fmch(
    context: Context, restarts: int = parameter("n", minimum=0), order: str = order_parameter("lpt")
) -> Schedule:
    """NEH that breaks ties by idle time, and retests the last tied position a step later.

    It ends by decoding its sequence ``restarts`` times under the random rule, and keeps such a
    schedule if it is strictly better. Under another objective, it breaks ties by makespan first. It
    takes O(n³m) time.
    """
    evaluator, jobs = context.evaluator, job_order(context, order)
    sequence = jobs[:1]
    no_move: tuple[list[int], Ints] = [], jobs[:0]
    move = no_move  # its job and its predecessor
    for job in insertion_steps(evaluator, jobs[1:]):
        scores = evaluator.score_insertions(sequence, job)
        (tied,) = (scores.cost == scores.cost.min()).nonzero()
        chosen = tied[scores.tie_breaker[tied].argmin()]
        fresh = ([job], predecessors_at(sequence, tied[-1:])) if len(tied) > 1 else no_move
        sequence = inserted(sequence, chosen, job)
        sequence, _ = retest(evaluator, sequence, scores.at(chosen), *move)
        move = fresh
    return random_restarts(context, np.append(sequence, jobs[len(sequence) :]), restarts)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [fmch]
