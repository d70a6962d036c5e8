"""Checks on what a heuristic passes in, since compiled code would read out of bounds silently."""

from hfs_core.toolkit import FRONT, Ints
from hfs_numba.jit import inner


@inner
def busy_time(sequence: Ints, totals: Ints, position: Ints) -> int:
    """The jobs' total time, or -1 if one is unknown or repeated. Fills ``position[job]``."""
    for job in range(len(position)):
        position[job] = -1
    busy = 0
    for row in range(len(sequence)):
        job = sequence[row]
        if not 0 <= job < len(position) or position[job] >= 0:
            return -1
        position[job] = row
        busy += totals[job]
    return busy


@inner
def is_move(position: Ints, job: int, predecessor: int) -> bool:
    if not (0 <= job < len(position) and FRONT <= predecessor < len(position)):
        return False
    return (
        job != predecessor
        and position[job] >= 0
        and (predecessor < 0 or position[predecessor] >= 0)
    )


@inner
def move_target(position: Ints, job: int, predecessor: int) -> int:
    after = -1 if predecessor == FRONT else position[predecessor]
    return after + 1 if after < position[job] else after
