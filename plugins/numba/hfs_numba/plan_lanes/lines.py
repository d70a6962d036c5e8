"""Keeping each job to one line of machines, in the shops that have lines."""

import numpy as np

from hfs_core.engine import PlanArrays
from hfs_core.toolkit import FIRST_STAGE, JOB, KEEP_MACHINE, LAST_STAGE, MACHINE, OTHER
from hfs_numba.jit import inlined, pointer
from hfs_numba.layout import LANES
from hfs_numba.plan_lanes.edits import edit_of
from hfs_numba.plan_lanes.shop import NONE, Shop, stage_of
from hfs_numba.plan_lanes.timing import Rows


@inlined
def mixed_lines(shop: Shop, plan: PlanArrays, rows: Rows, low: int, high: int) -> int:
    """A bit for each of these moves that would put one of its two jobs on two lines."""
    seen, found = pointer(rows.lines), np.int64(0)
    for cell in range(2 * LANES):
        seen[cell] = NONE
    for number in range(len(shop.stages)):
        stage = stage_of(shop, number)
        places, machines = pointer(plan.place[number]), pointer(plan.machine[number])
        for lane in range(low, high):
            move = pointer(plan.moves[lane])
            if move[MACHINE] == KEEP_MACHINE or found >> lane & 1:
                continue
            own, theirs = machines[move[JOB]], machines[move[OTHER]]
            if move[FIRST_STAGE] <= number <= move[LAST_STAGE]:
                _, own, partner, partner_onto = edit_of(stage, places, machines, move)
                theirs = theirs if partner == move[JOB] else partner_onto
            for cell, machine in (lane, own), (LANES + lane, theirs):
                line = NONE if machine == NONE else stage.lines[machine]
                if line != NONE:
                    found |= np.int64(NONE != seen[cell] != line) << lane
                    seen[cell] = line
    return int(found)
