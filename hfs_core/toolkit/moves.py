"""Moves: a job and the predecessor that it is put straight after."""

import numpy as np

from hfs_core.decoding.evaluator import FRONT, Evaluator
from hfs_core.model.arrays import Floats, Ints
from hfs_core.toolkit.insertion import inserted

# Scores after a kept move are thrown away, so a batch is long enough to hide Python's cost only.
_BATCH_OPERATIONS, _SHORTEST_BATCH = 400_000, 64


def predecessors_at(sequence: Ints, positions: Ints) -> Ints:
    """The predecessor that a job would have at each insertion position."""
    return np.concatenate(((FRONT,), sequence))[positions]


def retest(
    evaluator: Evaluator,
    sequence: Ints,
    score: tuple[int, int],
    jobs: Ints | list[int],
    predecessors: Ints | list[int],
) -> tuple[Ints, Floats]:
    """Try the moves in order, each on the sequence as it then stands; keep those that are better.

    ``score`` is the sequence's pair from `Scores.at`. Returns the new sequence, and each move's
    cost minus the current one: infinite if the move was kept or changed nothing.
    Scoring in batches gives the same result as one by one.
    """
    cost, tie_breaker = score
    deviation = np.full(len(jobs), np.inf)
    operations = len(sequence) * evaluator.instance.n_stages
    batch = max(_SHORTEST_BATCH, min(_BATCH_OPERATIONS // operations, 256) // 16 * 16)
    first = 0
    while first < len(jobs) and not evaluator.run.should_stop():
        moves = slice(first, first + batch)
        scores = evaluator.score_moves(sequence, jobs[moves], predecessors[moves])
        change = scores.cost - cost
        better = np.where(scores.tie_breaker < tie_breaker, change <= 0, change < 0)
        kept = int(better.argmax())
        failed = kept if better[kept] else len(better)
        before = np.empty(evaluator.instance.n_jobs, np.int64)
        before[sequence[0]], before[sequence[1:]] = FRONT, sequence[:-1]
        changes = before[jobs[moves]] != predecessors[moves]
        np.copyto(deviation[first : first + failed], change[:failed], where=changes[:failed])
        first += failed
        if better[kept]:
            sequence = _moved(sequence, jobs[first], predecessors[first])
            cost, tie_breaker = scores.at(kept)
            first += 1
    return sequence, deviation


def _moved(sequence: Ints, job: int, predecessor: int) -> Ints:
    rest = sequence[sequence != job]
    return inserted(rest, 0 if predecessor == FRONT else (rest == predecessor).argmax() + 1, job)
