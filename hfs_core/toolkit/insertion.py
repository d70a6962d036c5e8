"""The insertion loop, which keeps to the time limit and reports progress."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hfs_core.decoding.evaluator import Evaluator, as_jobs
from hfs_core.decoding.scores import Scores
from hfs_core.model.arrays import Ints


def insert_all(evaluator: Evaluator, order: Any, fixed: int = 0) -> Ints:
    """Insert the jobs one by one, each at the first position with the lowest cost.

    The first ``fixed`` jobs keep their order. If the run must stop, the rest go last.
    """
    sequence = as_jobs(order, 1).copy()
    for length in insertion_steps(evaluator, range(max(fixed, 1), len(sequence))):
        job = sequence[length]
        position = evaluator.score_insertions(sequence[:length], job).best()
        sequence[position + 1 : length + 1] = sequence[position:length]
        sequence[position] = job
    return sequence


def insertion_steps(evaluator: Evaluator, steps: Any) -> Iterator[Any]:
    """Loop over the steps of an insertion heuristic, ending early if the run must stop."""
    return evaluator.run.steps(steps, growth=3)


def inserted(sequence: Ints, position: int, job: int) -> Ints:
    """A copy of the sequence with the job at the position."""
    return np.concatenate((sequence[:position], (job,), sequence[position:]))


def best_of(evaluator: Evaluator, sequences: Any) -> Ints:
    """The first of the sequences with the lowest cost and, of those, the lowest makespan."""
    sequences = as_jobs(sequences, 2)
    # Slices of some million operations, so that a large shop can stop between them.
    rows = max(16, 2_000_000 // evaluator.instance.times.size)
    slices = evaluator.run.steps(range(0, len(sequences), rows))
    parts = [evaluator.score(sequences[first : first + rows]) for first in slices]
    return sequences[Scores.joined(parts).best()]
