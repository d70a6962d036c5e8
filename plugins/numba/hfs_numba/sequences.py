"""Checks on what a heuristic passes in, since compiled code would read out of bounds silently."""

from hfs_core.toolkit import FRONT, Ints
from hfs_numba.jit import inner


@inner
def busy_time(sequence: Ints, length: int, totals: Ints, position: Ints, jobs: int) -> int:
    """The jobs' total time, or -1 if one is unknown or repeated. Fills ``position[job]``."""
    for job in range(jobs):
        position[job] = -1
    busy = 0
    for row in range(length):
        job = sequence[row]
        if not 0 <= job < jobs or position[job] >= 0:
            return -1
        position[job] = row
        busy += totals[job]
    return busy


@inner
def move_target(position: Ints, jobs: int, job: int, predecessor: int) -> int:
    """Where the job will stand, or -1 if this is no move of the sequence."""
    if not 0 <= job < jobs or position[job] < 0 or job == predecessor:
        return -1
    if predecessor == FRONT:
        return 0
    if not 0 <= predecessor < jobs or position[predecessor] < 0:
        return -1
    return position[predecessor] + (position[predecessor] < position[job])


@inner
def shift(sequence: Ints, source: int, target: int) -> None:
    """Move one job to another position."""
    job, step = sequence[source], 1 if source < target else -1
    while source != target:
        sequence[source] = sequence[source + step]
        source += step
    sequence[target] = job
