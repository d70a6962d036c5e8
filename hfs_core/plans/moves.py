"""What a move on a plan is."""

from typing import NamedTuple

import numpy as np

from hfs_core.errors import InputError
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance

BEFORE = 0
"""A kind of `Moves`: the job goes right before the other."""
AFTER = 1
"""A kind of `Moves`: the job goes right after the other."""
SWAP = 2
"""A kind of `Moves`: the two jobs change places."""
TRADE = 3
"""A kind of `Moves`: a swap, or only of the machines in a shop that goes job by job."""
AHEAD = 4
"""A kind of `Moves`: an operation is placed before one at another stage."""

KEEP_MACHINE = -1
"""For `Moves`: the job stays on its machine."""
OTHERS_MACHINE = -2
"""For `Moves`: the job takes the other job's machine."""
BEST_MACHINE = -3
"""For `Moves`: in a shop that goes job by job, the machine on which it ends first."""

KIND = 0
"""The column of ``kind`` in a table of moves."""
JOB = 1
"""The column of ``job`` in a table of moves."""
OTHER = 2
"""The column of ``other`` in a table of moves."""
FIRST_STAGE = 3
"""The column of ``first_stage`` in a table of moves."""
LAST_STAGE = 4
"""The column of ``last_stage`` in a table of moves."""
MACHINE = 5
"""The column of ``machine`` in a table of moves."""


class Moves(NamedTuple):
    """One move, or a batch: each field is a number, or an array with one for each move.

    Attributes
    ----------
    kind
        `BEFORE`: the job goes right before the other, at the stages where it is later now.
        `AFTER`: it goes right after the other, where it is earlier now. `SWAP`: they change places.
        `TRADE` is a swap, but in a shop that `Instance.goes_job_by_job`, only the machines change.
        `AHEAD`: the job's operation at the first stage is placed before the other's at the last
        stage. That matters where stages share something, such as a crew.
    job, other
        With ``other=job``, only the machine changes.
    first_stage, last_stage
        The move is made at these two stages and between them. By default, at all.
    machine
        The job's machine at those stages: `KEEP_MACHINE`, `OTHERS_MACHINE` or a number from 0. In a
        swap, the other job then takes this job's. A machine that cannot run a job is not taken.
        At a stage with loads, `OTHERS_MACHINE` also joins the other's load, if the job fits there.
        In a shop that goes job by job, `BEST_MACHINE` is the one on which it ends first.
    """

    kind: int | Ints
    job: int | Ints
    other: int | Ints
    first_stage: int | Ints = 0
    last_stage: int | Ints = -1
    machine: int | Ints = KEEP_MACHINE

    def at(self, index: int) -> "Moves":
        """One move of the batch."""
        return Moves(*(each[index] if np.ndim(each) else each for each in self))  # type: ignore[index]


def as_table(moves: Moves, shop: Instance) -> Ints:
    """``table[move, column]``. Compiled code checks no index, so all are checked here."""
    try:
        table = np.empty((np.broadcast(*moves).size, len(Moves._fields)), np.int64)
        for column, values in zip(table.T, moves, strict=True):
            np.copyto(column, values)
    except (TypeError, ValueError):
        raise InputError("moves hold whole numbers, or arrays of them of one length") from None
    last = table[:, LAST_STAGE]
    last[last < 0] += shop.n_stages
    lowest = 0, 0, 0, 0, 0, BEST_MACHINE
    limits = AHEAD + 1, shop.n_jobs, shop.n_jobs, shop.n_stages, shop.n_stages, max(shop.machines)
    if (wrong := (table < lowest) | (table >= limits)).any():
        row, field = np.argwhere(wrong)[0]
        raise InputError(
            f"a move's {Moves._fields[field]} must be from {lowest[field]} to "
            f"{limits[field] - 1}, not {table[row, field]}"
        )
    return table
