"""The random rule's draws: a hash of the seed and the sequence, the same in every evaluator.

These take uint64 arrays or, compiled, uint64 scalars. `random_draws` states the scheme.
"""

from typing import Any

import numpy as np

_U = np.uint64


def mix(word: Any) -> Any:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = word + _U(0x9E3779B97F4A7C15)
    word = (word ^ (word >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> _U(27))) * _U(0x94D049BB133111EB)
    return word ^ (word >> _U(31))


def sequence_keys(sequences: Any, seed: int) -> Any:
    """One key for each row."""
    places = np.arange(sequences.shape[1], dtype=_U) << _U(32)
    return mix(places + sequences.astype(_U)).sum(axis=1) + mix(mix(np.array([seed], _U)))


def stage_draws(keys: Any, stage: int, steps: int) -> Any:
    """32-bit draws ``[row, step]``; a draw picks place ``draw * length >> 32`` of the queue."""
    counters = np.arange(steps, dtype=_U) + _U(stage << 32)
    return (mix(keys[:, None] + counters) >> _U(32)).astype(np.int64)


def random_draws(sequences: Any, seed: int, stage: int) -> Any:
    """The random rule's ``draw[candidate, step]`` at a stage, for a decoder of your own.

    The draws are a hash, not a stream. So every evaluator agrees, and a sequence that was scored
    gives the same schedule again. In 64-bit arithmetic, with everything counted from 0:

        key  = mix(mix(seed)) + Σ mix(position << 32 | job)
        draw = mix(key + (stage << 32 | step)) >> 32
        pick = queue[draw * len(queue) >> 32]

    ``step`` counts the jobs that the stage has served, and the queue is in order of arrival.
    """
    return stage_draws(sequence_keys(sequences, seed), stage, sequences.shape[1])
