"""One sequence's starts and machines in a shop that runs on the FIFO lanes.

The scalar decoder could give them too, but it takes seconds to compile.
"""

import numpy as np

from hfs_core.toolkit import Ints
from hfs_numba.jit import inner, pointer
from hfs_numba.lane_shops import FIRST_KEY, LINE, POSITION, Lanes
from hfs_numba.layout import BITS, ENTRIES, MACHINES
from hfs_numba.pointers import after


@inner
def fill_timetable(lanes: Lanes, sequence: Ints, out: Ints) -> None:
    """``out`` gets ``start[job, stage]``, and then ``machine[job, stage]``."""
    stages, n, table = len(lanes.stages), lanes.by_job.shape[1], pointer(lanes.by_job)
    line, free = after(table, LINE * n), after(table, POSITION * n)
    bits = np.int64(lanes.stages[0, BITS])
    for row in range(n):
        line[row] = table[FIRST_KEY * n + sequence[row]]
    for stage in range(stages):
        machines = np.int64(lanes.stages[stage, MACHINES])
        for machine in range(machines):
            free[machine] = 0
        for row in range(n):
            start, chosen, place = line[row] >> bits, 0, row
            job = line[row] - (start << bits)
            for machine in range(machines):
                chosen = machine if free[machine] < free[chosen] else chosen
            start = max(start, free[chosen])
            out[job * stages + stage], out[(n + job) * stages + stage] = start, chosen
            key = (start << bits) + np.int64(lanes.stages[stage, ENTRIES + job])
            free[chosen] = key >> bits
            while place and line[place - 1] > key:
                line[place] = line[place - 1]
                place -= 1
            line[place] = key
