"""The kernel has a file of its own, so that numba is only imported when the search runs."""

from hfs_numba.kernels import LANES, branch, compiled, finish, put


@compiled
def descend(stages, keys, sequence, makespans, last_ends):
    length, best, improved = len(sequence), 2**62, True
    while improved:
        improved = False
        for first in range(0, length - 1, LANES):
            swaps = min(LANES, length - 1 - first)
            branch(keys, keys, stages, sequence, 0, length)  # every lane gets the sequence
            for lane in range(swaps):
                put(keys, lane, first + lane, sequence[first + lane + 1])
                put(keys, lane, first + lane + 1, sequence[first + lane])
            finish(keys, stages, 0, length, makespans, last_ends)
            place = -1
            for lane in range(swaps):
                if makespans[lane] < best:
                    best, place, improved = makespans[lane], first + lane, True
            if place >= 0:
                sequence[place], sequence[place + 1] = sequence[place + 1], sequence[place]
