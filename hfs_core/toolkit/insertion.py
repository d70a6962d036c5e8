"""The insertion loop, which keeps to the time limit and reports progress."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hfs_core.decoding.evaluator import Evaluator, as_jobs
from hfs_core.decoding.scores import Scores
from hfs_core.model.arrays import Ints


def insert_all(evaluator: Evaluator, order: ArrayLike, fixed: int = 0) -> Ints:
    """Insert the jobs one by one, each at the first position with the lowest cost.

    The first ``fixed`` jobs keep their order. If the run must stop, the rest go last.
    """
    sequence, done = as_jobs(order, 1).copy(), 0
    for length in insertion_steps(evaluator, range(max(fixed, 1), len(sequence))):
        if length >= done:
            # A run that must stop at once, or that someone follows, takes one job at a time.
            last = length + 1 if evaluator.run.needs_small_steps else len(sequence)
            if (done := evaluator.insert_jobs(sequence[:last], length)) == len(sequence):
                break
    return sequence


def insertion_search(
    evaluator: Evaluator, sequence: ArrayLike, jobs: ArrayLike | None = None
) -> tuple[Ints, tuple[float, int]]:
    """Move single jobs to their best positions, until none has a better one or the run must stop.

    The ``jobs`` take turns, again and again; by default, all in the sequence's order. Better is a
    lower cost, or the same cost and a lower makespan. Returns the new sequence, and that pair.
    """
    improved = as_jobs(sequence, 1).copy()
    return improved, evaluator.improve(improved, as_jobs(sequence if jobs is None else jobs, 1))


def insertion_steps(evaluator: Evaluator, steps: Any) -> Iterator[int]:
    """Loop over the steps of an insertion heuristic, ending early if the run must stop."""
    return evaluator.run.steps(steps, growth=3)


def inserted(sequence: Ints, position: int, job: int) -> Ints:
    """A copy of the sequence with the job at the position."""
    return np.concatenate((sequence[:position], (job,), sequence[position:]))


def best_of(evaluator: Evaluator, sequences: ArrayLike) -> Ints:
    """The first of the sequences with the lowest cost and, of those, the lowest makespan."""
    sequences = as_jobs(sequences, 2)
    # Slices of some million operations, so that a large shop can stop between them.
    rows = max(16, 2_000_000 // evaluator.instance.times.size)
    slices = evaluator.run.steps(range(0, len(sequences), rows))
    parts = [evaluator.score(sequences[first : first + rows]) for first in slices]
    return sequences[Scores.joined(parts).best()]
