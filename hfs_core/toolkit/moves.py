"""Moves: a job and the predecessor that it is put straight after."""

import numpy as np

from hfs_core.arrays import Ints
from hfs_core.evaluator import FRONT, Evaluator
from hfs_core.toolkit.insertion import inserted

# Scores after a kept move are thrown away, so a batch is long enough to hide Python's cost only.
_BATCH_OPERATIONS, _SHORTEST_BATCH = 400_000, 64


def predecessors_at(sequence: Ints, positions: Ints) -> Ints:
    """The predecessor that a job would have at each insertion position."""
    return np.concatenate(((FRONT,), sequence))[positions]


def retest(
    evaluator: Evaluator, sequence: Ints, jobs: Ints, predecessors: Ints
) -> tuple[Ints, np.ndarray]:
    """Try the moves in order, each on the sequence as it then stands; keep those better with idle.

    Returns the sequence, and each move's makespan minus the current one: infinite if the move
    was kept or changed nothing. Scoring in batches gives the same result as one by one.
    """
    deviation = np.full(len(jobs), np.inf)
    if not len(jobs):
        return sequence, deviation
    (makespan,), (idle,) = evaluator.score(sequence[None])
    operations = len(sequence) * evaluator.instance.n_stages
    batch = max(_SHORTEST_BATCH, min(_BATCH_OPERATIONS // operations, 256) // 16 * 16)
    before = np.empty(evaluator.instance.n_jobs, np.int64)
    first = 0
    while first < len(jobs) and not evaluator.run.should_stop():
        moves = slice(first, first + batch)
        scores = evaluator.score_moves(sequence, jobs[moves], predecessors[moves])
        better = (scores.makespan < makespan) | (scores.makespan == makespan) & (scores.idle < idle)
        kept = int(better.argmax()) if better.any() else len(better)
        before[sequence[0]], before[sequence[1:]] = FRONT, sequence[:-1]
        failed = slice(first, first + kept)
        changes = before[jobs[failed]] != predecessors[failed]
        deviation[failed] = np.where(changes, scores.makespan[:kept] - makespan, np.inf)
        first += kept
        if kept < len(better):
            sequence = _moved(sequence, jobs[first], predecessors[first])
            makespan, idle = scores.makespan[kept], scores.idle[kept]
            first += 1
    return sequence, deviation


def _moved(sequence: Ints, job: int, predecessor: int) -> Ints:
    rest = sequence[sequence != job]
    return inserted(rest, 0 if predecessor == FRONT else (rest == predecessor).argmax() + 1, job)
