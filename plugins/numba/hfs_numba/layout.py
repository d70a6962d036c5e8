"""The arrays of the lane kernel, which decodes one sequence in each SIMD lane.

An operation is one integer *key*, ``end << bits | job``. A *keys* array has a row of `LANES` keys
for each position of the sequence, after `PADDING` rows of zeros. A *stages* array has a row for
each stage: the times as byte and word tables, four settings, and ``time << bits | job``.
"""

import ctypes
import enum
import math
from typing import Any

import numpy as np

from hfs_core import InputError, Instance
from hfs_core.toolkit import Ints

LANES = 16
"""How many numbers a vector holds, and so how many candidates are scored at once."""
# A stage costs one min and one max for each machine, so past this a scalar heap is the better way.
MOST_MACHINES = PADDING = 64
# A look-up reads this many rows at once, so there are as many spare rows after the last.
ROWS_AT_ONCE = 2

# Columns of the stages array. The tables are filled for 32-bit keys only.
TABLE_JOBS, TABLE_BITS = 256, 8
BYTE_TABLE, WORD_TABLE, MACHINES, BITS, LOOKUP, JOBS, ENTRIES = 0, 64, 192, 193, 194, 195, 208


class Lookup(enum.IntEnum):
    """How a stage's times can be fetched. A CPU without the permutes falls back towards gather."""

    GATHER = 0
    WORDS = 1
    BYTES = 2
    FEW_BYTES = 3


def stages_array(instance: Instance) -> Any | None:
    """The shop as the FIFO kernel reads it, or None if the kernel cannot decode it."""
    times, machines = instance.times.T, machines_in_use(instance)
    if instance.is_constrained:
        return None
    if instance.has_skips or max(machines) > MOST_MACHINES:
        return None
    key_bits = horizon(instance).bit_length() + job_bits(instance.n_jobs)
    if key_bits > 63:
        return None
    return table_array(times, machines, np.uint32 if key_bits <= 32 else np.uint64)


def require_plain(instance: Instance, who: str) -> None:
    if instance.is_constrained:
        names = ", ".join(each.name for each in instance.additions)
        raise InputError(f"{who} knows only plain shops, and this has {names}; use hfs.evaluator")


def machines_in_use(instance: Instance) -> list[int]:
    n = instance.n_jobs
    return [count if count < n else n for count in instance.machines]


def job_bits(jobs: int) -> int:
    return max(TABLE_BITS, (jobs - 1).bit_length())


def horizon(instance: Instance) -> int:
    """No stage adds more to the makespan than its load per machine and its longest time."""
    loads = instance.times.sum(axis=0).tolist()
    shares = sum(map(int.__floordiv__, loads, machines_in_use(instance)))
    last_release = int(instance.release.max()) if "release" in instance.features else 0
    return last_release + shares + sum(instance.times.max(axis=0).tolist())


def table_array(values: Ints, machines: list[int], dtype: Any) -> Any:
    """``values[stage, job]``, which are times or priorities, in the layout of a stages array."""
    n, bits = values.shape[1], job_bits(values.shape[1])
    table = aligned_zeros((len(values), ENTRIES + math.ceil(n / LANES) * LANES), dtype)
    table[:, ENTRIES : ENTRIES + n] = values << bits | np.arange(n)
    lookups: Any = [Lookup.GATHER] * len(values)
    if dtype is np.uint32 and n <= TABLE_JOBS:
        table.view(np.uint8)[:, 4 * BYTE_TABLE : 4 * BYTE_TABLE + n] = values
        table.view(np.uint16)[:, 2 * WORD_TABLE : 2 * WORD_TABLE + n] = values
        of_bytes = Lookup.BYTES if n > TABLE_JOBS // 2 else Lookup.FEW_BYTES
        lookups = [
            of_bytes if highest < 2**8 else Lookup.WORDS if highest < 2**16 else Lookup.GATHER
            for highest in values.max(axis=1).tolist()
        ]
    table[:, MACHINES], table[:, BITS], table[:, JOBS] = machines, bits, n
    table[:, LOOKUP] = list(map(int, lookups))
    return table


def keys_array(stages: Any) -> Any:
    """Room for `LANES` sequences of the shop."""
    rows = PADDING + stages.shape[1] - ENTRIES + ROWS_AT_ONCE
    return aligned_zeros((rows * LANES,), stages.dtype)


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> Any:
    """A vector that straddles two cache lines takes twice as long to load."""
    raw: Any = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + 64, np.uint8)
    return np.ndarray(shape, dtype, raw, -ctypes.addressof(ctypes.c_char.from_buffer(raw)) % 64)
