"""What a move changes at one stage."""

from hfs_core.engine import PlanArrays
from hfs_core.toolkit import (
    AFTER,
    AHEAD,
    FIRST_STAGE,
    JOB,
    KEEP_MACHINE,
    KIND,
    LAST_STAGE,
    MACHINE,
    OTHER,
    OTHERS_MACHINE,
    SWAP,
    Ints,
)
from hfs_numba.jit import inlined, pointer
from hfs_numba.layout import LANES
from hfs_numba.plan_lanes.shop import NONE, Stage
from hfs_numba.plan_lanes.wide_type import Cells, larger, smaller, store

PLACE, ONTO, PARTNER, PARTNER_ONTO = range(4)
"""The job that moves goes `ONTO` a machine, before the job at `PLACE`. In a swap the `PARTNER`
takes its old place. In any other move the partner is the job itself."""


@inlined
def edit_of(stage: Stage, places: Cells, machines: Cells, move: Cells) -> tuple[int, int, int, int]:
    job, other, wanted = move[JOB], move[OTHER], move[MACHINE]
    own, theirs, swaps = machines[job], machines[other], move[KIND] >= SWAP and other != job
    if move[KIND] == AHEAD:
        return places[job], own, job, NONE
    onto = own
    if not stage.pooled and wanted != KEEP_MACHINE and own != NONE:
        wanted = theirs if wanted == OTHERS_MACHINE else wanted
        if (
            0 <= wanted < stage.machines
            and stage.times[stage.times_at[wanted] + job]
            and (not swaps or stage.times[stage.times_at[own] + other])
        ):
            onto, theirs = wanted, own
    if swaps:
        return places[other], onto, other, theirs
    if move[KIND] == AFTER:
        return larger(places[other] + 1, places[job]), onto, job, NONE
    return smaller(places[other], places[job]), onto, job, NONE


@inlined
def spell_out(
    stage: Stage, plan: PlanArrays, edits: Cells, number: int, low: int, high: int
) -> tuple[int, int]:
    """Fill a stage's rows of edits for the moves from ``low`` to before ``high``, of one job.

    Gives the first and the last place that they touch.
    """
    places, machines, job = (
        pointer(plan.place[number]),
        pointer(plan.machine[number]),
        plan.moves[low, JOB],
    )
    first = last = places[job]
    store(edits, PLACE, first)
    store(edits, ONTO, machines[job])
    store(edits, PARTNER, job)
    store(edits, PARTNER_ONTO, NONE)
    for lane in range(low, high):
        move = pointer(plan.moves[lane])
        if move[FIRST_STAGE] <= number <= move[LAST_STAGE]:
            place, onto, partner, partner_onto = edit_of(stage, places, machines, move)
            edits[PLACE * LANES + lane], edits[ONTO * LANES + lane] = place, onto
            edits[PARTNER * LANES + lane], edits[PARTNER_ONTO * LANES + lane] = (
                partner,
                partner_onto,
            )
            first, last = smaller(first, place), larger(last, place)
    return first, last


@inlined
def make(stage: Stage, plan: PlanArrays, number: int, move: Ints) -> int:
    """Change a stage's order and machines, but not its places. Gives the first that changed."""
    order, machines, job = pointer(plan.order[number]), pointer(plan.machine[number]), move[JOB]
    home = plan.place[number, job]
    place, onto, partner, partner_onto = edit_of(
        stage, pointer(plan.place[number]), machines, pointer(move)
    )
    first, machines[job] = smaller(home, place), onto
    if partner != job:
        machines[partner], order[home] = partner_onto, partner
    else:
        place -= place > home
        step = 1 if place > home else -1
        while home != place:
            order[home] = order[home + step]
            home += step
    order[place] = job
    return first
