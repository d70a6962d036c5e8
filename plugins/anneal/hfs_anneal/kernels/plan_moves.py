"""Drawing a batch of moves for a plan, one in each lane, and making one of them.

All moves of a batch take the same job, the *mover*. Each lane has a partner job and a range of
stages. There the mover goes next to the partner, or, in a batch of swaps, they change places.
"""

from typing import Any, NamedTuple

from hfs_anneal.kernels.draws import below
from hfs_anneal.kernels.lanes import larger, smaller, store
from hfs_anneal.kernels.plan import Plan
from hfs_anneal.kernels.shop import MACHINES, NONE, Shop, stage_of
from hfs_numba.kernels import LANES, inlined, pointer

PLACE, ONTO, GUEST, GUEST_ONTO = range(4)
PARTNER, LOW, HIGH, LATER, MACHINE_CHOICE = range(5)
_KEEP, _PARTNERS, _ANY = range(3)
_ALL, _TAIL, _HEAD, _MIDDLE = range(4)


class Mix(NamedTuple):
    """How often, in percent, a batch is of each kind. The three ranges add up; the rest are short.

    A partner for part of the stages is at most ``reach`` places a machine away.
    """

    swaps: int
    all_stages: int
    tails: int
    heads: int
    far: int
    keep_machine: int
    reach: int


class Moves(NamedTuple):
    """``drawn[field, lane]`` has the fields from `PARTNER`; ``edits[stage, field, lane]`` the rest.

    The mover goes `ONTO` a machine, before the job at `PLACE`. In a swap the partner is the
    `GUEST` at the mover's old place. The guest of any other lane is the mover itself.
    """

    drawn: Any
    edits: Any


@inlined
def draw(
    shop: Shop, plan: Plan, moves: Moves, mix: Mix, stream: Any, mover: int
) -> tuple[int, int]:
    """Fill `Moves.drawn`. Gives the lowest and the highest stage that any lane changes."""
    stages, jobs = plan.order.shape
    drawn, luck = pointer(moves.drawn), below(stream, 100) - mix.all_stages
    kind = (luck >= 0) + (luck >= mix.tails) + (luck >= mix.tails + mix.heads)
    pivot = below(stream, stages)
    stride = 1 + (below(stream, 100) < mix.far) * below(stream, 1 + jobs // LANES)
    home = plan.place[pivot, mover]
    window = home - below(stream, LANES + 1) * stride
    window = larger(smaller(window, jobs - 1 - LANES * stride), home % stride)
    lowest, highest = stages, 0
    for lane in range(LANES):
        low, high, at = 0, stages - 1, pivot
        if kind == _ALL:
            place = window + lane * stride
            place = (place + (place >= home) * stride) % jobs
        else:
            # Where a stage has one machine, few partners are near, so the lanes differ in range.
            if shop.stages[pivot, MACHINES] == 1:
                at = (pivot + below(stream, 1 + stages // 2)) % stages
            low, high = (0, at) if kind == _HEAD else (at, high)
            if kind == _MIDDLE:
                high = at + below(stream, 1 + below(stream, stages - at))
            home = plan.place[at, mover]
            step = 1 + below(stream, 1 + below(stream, mix.reach * shop.stages[at, MACHINES]))
            place = home + step * (2 * below(stream, 2) - 1)
            if not 0 <= place < jobs:
                place = larger(smaller(2 * home - place, jobs - 1), 0)
        luck = below(stream, 100)
        choice = _KEEP if luck < mix.keep_machine else _PARTNERS
        drawn[MACHINE_CHOICE * LANES + lane] = _ANY if low == high and choice == _KEEP else choice
        drawn[PARTNER * LANES + lane] = plan.order[at, place]
        drawn[LATER * LANES + lane] = place > home
        drawn[LOW * LANES + lane], drawn[HIGH * LANES + lane] = low, high
        lowest, highest = smaller(lowest, low), larger(highest, high)
    return lowest, highest


@inlined
def spell_out(
    shop: Shop, plan: Plan, moves: Moves, stream: Any, number: int, mover: int, swapping: bool
) -> tuple[int, int]:
    """Fill a stage's `Moves.edits`. Gives the first and the last place that they touch."""
    stage, drawn, edits = stage_of(shop, number), pointer(moves.drawn), pointer(moves.edits[number])
    places, machines = pointer(plan.place[number]), pointer(plan.machine[number])
    home, own = places[mover], machines[mover]
    store(edits, PLACE, home)
    store(edits, ONTO, own)
    store(edits, GUEST, mover)
    store(edits, GUEST_ONTO, NONE)
    first = last = home
    for lane in range(LANES):
        if not drawn[LOW * LANES + lane] <= number <= drawn[HIGH * LANES + lane]:
            continue
        partner, choice = drawn[PARTNER * LANES + lane], drawn[MACHINE_CHOICE * LANES + lane]
        place, onto, theirs = places[partner], own, machines[partner]
        if not stage.pooled and choice != _KEEP and own != NONE:
            other = below(stream, stage.machines) if choice == _ANY and not swapping else theirs
            if (
                other != NONE
                and stage.times[stage.times_at[other] + mover]
                and (not swapping or stage.times[stage.times_at[own] + partner])
            ):
                onto, theirs = other, own
        if not swapping:
            later = drawn[LATER * LANES + lane]
            place = larger(place + 1, home) if later else smaller(place, home)
        elif partner != mover:
            edits[GUEST * LANES + lane], edits[GUEST_ONTO * LANES + lane] = partner, theirs
        edits[PLACE * LANES + lane], edits[ONTO * LANES + lane] = place, onto
        first, last = smaller(first, place), larger(last, place)
    return first, last


@inlined
def make(plan: Plan, moves: Moves, lane: int, mover: int) -> None:
    """Change the orders and the machines. `settle` must follow, for the places and the times."""
    for number in range(moves.drawn[LOW, lane], moves.drawn[HIGH, lane] + 1):
        edits, order = pointer(moves.edits[number]), pointer(plan.order[number])
        home, place = plan.place[number, mover], edits[PLACE * LANES + lane] + 0
        guest = edits[GUEST * LANES + lane]
        plan.machine[number, mover] = edits[ONTO * LANES + lane]
        if guest != mover:
            plan.machine[number, guest] = edits[GUEST_ONTO * LANES + lane]
            order[home] = guest
        else:
            place -= place > home
            step = 1 if place > home else -1
            while home != place:
                order[home] = order[home + step]
                home += step
        order[place] = mover
