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
    """NEH that remembers its k*x most promising rejected moves, and retests them at each step."""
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
