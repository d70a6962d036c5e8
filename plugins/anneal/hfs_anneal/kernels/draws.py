"""Random numbers for compiled code: SplitMix64, with its counter in an array of one cell."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hfs_core.toolkit import mix
from hfs_numba.kernels import inlined

Stream: TypeAlias = NDArray[np.uint64]
_U = np.uint64
_mix = inlined(mix)


def new_stream(rng: np.random.Generator) -> Stream:
    # A cache line of its own, since each worker writes to its stream all the time.
    return rng.integers(2**64, size=16, dtype=_U)


@inlined
def below(stream: Stream, count: int) -> int:
    """Uniform on ``0..count - 1``, for a count under 2**31."""
    stream[0] += _U(0x9E3779B97F4A7C15)
    return np.int64(_mix(stream[0]) >> _U(32)) * count >> 32  # type: ignore[return-value]


@inlined
def tolerance(stream: Stream, temperature: float) -> float:
    """How much worse a neighbour may be and still be taken (Metropolis)."""
    return -temperature * math.log((below(stream, 2**30) + 1) / 2**30)
