"""The memory-based constructive heuristic.

Reconstructed to fit the figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018), doi
10.1016/j.eswa.2018.07.055. Its pseudocode remembers the last step's moves only (memory=last), under
which x has no effect.
"""

from typing import Literal

import numpy as np

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import (
    increasing,
    inserted,
    insertion_steps,
    job_order,
    order_parameter,
    predecessors_at,
    random_restarts,
    retest,
)

SOURCE = "Fernandez-Viagas, Molina-Pariente and Framinan 2018"


@heuristic(source=SOURCE, fidelity="reconstructed", preference=70, objectives="any")
def mch(
    context: Context,
    x: int = parameter(4, minimum=0, always_shown=True),
    restarts: int = parameter("n", minimum=0),
    memory: Literal["all", "last"] = "all",
    order: str = order_parameter("lpt"),
) -> Schedule:
    """NEH that remembers its k*x most promising rejected moves, and retests them at each step.

    Reconstructed: at step k, it inserts a job and breaks ties by idle time. Every position not
    chosen becomes a fresh move. A move's deviation is its makespan minus the current one. The
    remembered moves are retested in order, and each is kept if it lowers the makespan, or else the
    idle time at the same makespan. Then the ``k·x`` moves with the lowest deviation are remembered,
    old and fresh alike. A move that was kept, or that changed nothing, ranks last.

    The study's pseudocode remembers only the fresh moves, and ``memory=last`` does that. It cannot
    be what the study ran: a step has fewer than k fresh moves, so every x ≥ 1 would give the same
    result, yet the published results and times both change with x. The default matches the
    published ARPD for x ≥ 4, and is better than it for x of 1 and 2. ``memory=last`` comes close to
    the published MCH(1).

    It ends by decoding its sequence ``restarts`` times under the random rule, and keeps such a
    schedule if it is strictly better. Under another objective, it breaks ties by makespan first. It
    takes O(xn³m) time.
    """
    evaluator, jobs = context.evaluator, job_order(context, order)
    sequence = jobs[:1]
    moves = np.empty((2, 0), np.int64)  # a row of jobs over a row of predecessors
    for job in insertion_steps(evaluator, jobs[1:]):
        scores = evaluator.score_insertions(sequence, job)
        positions = scores.ranking()
        chosen, others = positions[0], positions[1:]
        fresh = np.array((np.full_like(others, job), predecessors_at(sequence, others)))
        fresh_deviation = scores.cost[others] - scores.cost[chosen]

        sequence = inserted(sequence, chosen, job)
        sequence, deviation = retest(evaluator, sequence, scores.at(chosen), *moves)

        if memory == "last":
            moves, deviation = moves[:, :0], deviation[:0]
        ranking = increasing(np.append(deviation, fresh_deviation))
        moves = np.hstack((moves, fresh))[:, ranking[: len(sequence) * x]]
    return random_restarts(context, np.append(sequence, jobs[len(sequence) :]), restarts)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [mch]
