"""The arrays of the lane kernel, which decodes one FIFO sequence in each SIMD lane.

An operation is one integer *key*, ``end << bits | job``. A *keys* array has a row of `LANES` keys
for each position of the sequence, after `PADDING` rows of zeros. A *stages* array has a row for
each stage: the times as byte and word tables, three settings, and ``time << bits | job``.
"""

import enum
import math
from typing import Any

import numpy as np

from hfs_core import Instance

LANES = 16
# A stage costs one min and one max for each machine, so past this a scalar heap is the better way.
MOST_MACHINES = PADDING = 64

# Columns of the stages array. The tables are filled for 32-bit keys only.
TABLE_JOBS, TABLE_BITS = 256, 8
BYTE_TABLE, WORD_TABLE, MACHINES, BITS, LOOKUP, ENTRIES = 0, 64, 192, 193, 194, 208


class Lookup(enum.IntEnum):
    """How a stage's times can be fetched. A CPU without the permutes falls back towards gather."""

    GATHER = 0
    WORDS = 1
    BYTES = 2
    FEW_BYTES = 3


def stages_array(instance: Instance) -> Any | None:
    """The shop as the kernel reads it, or None if the kernel cannot decode it."""
    times, n = instance.times.T, instance.n_jobs
    machines = np.minimum(instance.machines, n)
    longest = times.max(axis=1)
    bits = max(TABLE_BITS, (n - 1).bit_length())
    # No FIFO stage adds more to the makespan than its load per machine and its longest time.
    key_bits = int((times.sum(axis=1) // machines + longest).sum()).bit_length() + bits
    if not times.all() or machines.max() > MOST_MACHINES or key_bits > 64:
        return None
    columns = ENTRIES + math.ceil(n / LANES) * LANES
    stages = aligned_zeros((len(times), columns), np.uint32 if key_bits <= 32 else np.uint64)
    stages[:, MACHINES], stages[:, BITS] = machines, bits
    stages[:, ENTRIES : ENTRIES + n] = times << bits | np.arange(n)
    if key_bits <= 32 and n <= TABLE_JOBS:
        stages[:, BYTE_TABLE:WORD_TABLE].view(np.uint8)[:, :n] = times
        stages[:, WORD_TABLE:MACHINES].view(np.uint16)[:, :n] = times
        stages[longest < 2**16, LOOKUP] = Lookup.WORDS
        stages[longest < 2**8, LOOKUP] = Lookup.BYTES if n > TABLE_JOBS // 2 else Lookup.FEW_BYTES
    return stages


def keys_array(stages: Any) -> Any:
    """Room for `LANES` sequences of the shop."""
    return aligned_zeros(((PADDING + stages.shape[1] - ENTRIES) * LANES,), stages.dtype)


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> Any:
    """A vector that straddles two cache lines takes twice as long to load."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)
