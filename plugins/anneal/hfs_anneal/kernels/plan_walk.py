"""The compiled steps on a plan: draw a batch of moves or of lists, and take one or none."""

from typing import NamedTuple

from hfs_anneal.kernels.draws import Stream, below
from hfs_anneal.kernels.single_moves import Mix, draw_move
from hfs_core.toolkit import (
    AFTER,
    BEFORE,
    FIRST_STAGE,
    JOB,
    KEEP_MACHINE,
    KIND,
    LAST_STAGE,
    MACHINE,
    NO_PLAN,
    OTHER,
    OTHERS_MACHINE,
    SWAP,
    Floats,
    Ints,
)
from hfs_numba.kernels import (
    LANES,
    CompiledPlan,
    apply_move,
    compiled,
    inlined,
    inner,
    pointer,
    score_moves,
    score_sequences,
)

MAKESPAN, SETUPS = -2, -1
"""The last keys of a plan's rank. The goals' costs come before them."""
_ALL, _TAIL, _HEAD, _MIDDLE = range(4)
# How often, in percent, a batch is of each kind. The three ranges add up; the rest are short.
_SWAPS, _ALL_STAGES, _TAILS, _HEADS, _FAR, _SAME_MACHINE = 40, 30, 35, 15, 30, 30
_JUMPS = 40
# A partner for part of the stages is at most this many places a machine away.
_REACH = 3
_LONGEST_BLOCK = 4


class Energy(NamedTuple):
    """What the search minimises: the cost, smoothed where it is flat. Each part has a factor.

    ``per_key`` is of each key of `CompiledPlan.ranks`, counted from its ``level``.
    ``per_lateness`` is of each job's time past its target, up to the ``cap``, by its weight.
    With a ``last_part``, all jobs count alike, and their target lies that long before the makespan
    at which the walk begins.
    """

    per_key: Floats
    level: Floats
    per_last_end: float = 0.0
    per_lateness: float = 0.0
    cap: int = 0
    per_busy: float = 0.0
    last_part: int = 0


class Walker(NamedTuple):
    present_list: Ints
    best_list: Ints
    lowest_list_energy: Floats
    present_rank: Floats
    rises: Floats  # [key]: the latest rises of candidates above the present rank
    rise_counts: Ints  # [key]; negative while none are wanted
    best_rank: Floats
    best_start: Ints
    best_machine: Ints
    energies: Floats
    noise: Floats  # draws from the Gumbel distribution
    stream: Stream
    batch: int


@compiled(nogil=True)
def walk(
    plan: CompiledPlan,
    walker: Walker,
    mix: Mix,
    energy: Energy,
    on_lists: bool,
    steps: int,
    temperature: float,
    give_up: int,
) -> None:
    """The candidates are taken by Boltzmann's weights. A first step scores where it stands."""
    arrays, present, grace, jobs = plan.arrays, 0.0, 0, len(walker.present_list)
    for step in range(steps + 1):
        count, drawn = walker.batch if step else 1, 0
        if on_lists:
            _draw_lists(arrays.sequences, walker.present_list, count if step else 0, walker.stream)
            score_sequences(plan, count)
        else:
            if walker.batch == 1:
                drawn = draw_move(plan, mix, walker.stream)
            else:
                _draw_moves(plan, count, walker.stream, mix.jumps)
            if not step:
                arrays.moves[0, OTHER] = arrays.moves[0, JOB]
                arrays.moves[0, MACHINE] = KEEP_MACHINE
            arrays.give_up[0] = give_up if step else 0
            score_moves(plan, count)
        if not step and energy.last_part:
            grace = plan.makespans[0] - energy.last_part
        _weigh(plan, energy, walker.energies, count, grace)
        lane = _choose(walker, count, present, temperature) if step else 0
        if step and walker.rise_counts[0] >= 0:
            _note_rises(plan, walker, count)
        if count == 1 and not on_lists and plan.costs[0] < walker.best_rank[0]:
            lane = 0  # A new best plan is taken, whatever its energy.
        if lane < 0:
            continue
        if step and not on_lists and plan.makespans[lane] < NO_PLAN:
            mix.gains[drawn] += min(abs(walker.energies[lane] - present), 4 * temperature)
        present = walker.energies[lane]
        for key in range(len(plan.ranks)):
            walker.present_rank[key] = plan.ranks[key, lane]
        if on_lists:
            is_lowest = present < walker.lowest_list_energy[0]
            walker.lowest_list_energy[0] = min(present, walker.lowest_list_energy[0])
            for place in range(jobs):
                walker.present_list[place] = arrays.sequences[place, lane]
                if is_lowest:
                    walker.best_list[place] = walker.present_list[place]
        elif plan.makespans[lane] < NO_PLAN and apply_move(plan, lane) and _is_best(walker):
            _keep(plan, walker)


@inlined
def _is_best(walker: Walker) -> bool:
    for key in range(len(walker.best_rank)):
        if walker.present_rank[key] != walker.best_rank[key]:
            return walker.present_rank[key] < walker.best_rank[key]
    return False


@inlined
def _keep(plan: CompiledPlan, walker: Walker) -> None:
    for key in range(len(walker.best_rank)):
        walker.best_rank[key] = walker.present_rank[key]
    start, delay = pointer(plan.arrays.start), pointer(plan.arrays.delay)
    for cell in range(walker.best_start.size):
        pointer(walker.best_start)[cell] = start[cell] + delay[cell]
        pointer(walker.best_machine)[cell] = pointer(plan.arrays.machine)[cell]


@inlined
def _note_rises(plan: CompiledPlan, walker: Walker, count: int) -> None:
    for lane in range(count):
        for key in range(len(plan.ranks) if plan.makespans[lane] < NO_PLAN else 0):
            rise = plan.ranks[key, lane] - walker.present_rank[key]
            if rise > 0:
                walker.rises[key, walker.rise_counts[key] % walker.rises.shape[1]] = rise
                walker.rise_counts[key] += 1


@inlined
def _weigh(plan: CompiledPlan, energy: Energy, energies: Floats, count: int, grace: int) -> None:
    for lane in range(count):
        energies[lane] = (
            energy.per_last_end * plan.arrays.all_last_ends[lane]
            + energy.per_busy * plan.arrays.all_busy[lane]
        )
    for key in range(len(plan.ranks)):
        factor, level, values = energy.per_key[key], energy.level[key], pointer(plan.ranks[key])
        for lane in range(count):
            energies[lane] += factor * (values[lane] - level)
    for job in range(len(plan.target) if energy.per_lateness else 0):
        ends, pull, target = pointer(plan.arrays.completions[job]), energy.per_lateness, grace
        if not energy.last_part:
            pull, target = pull * plan.weights[job], plan.target[job]
        for lane in range(count):
            energies[lane] += pull * min(max(ends[lane] - target, 0), energy.cap)


@inlined
def _choose(walker: Walker, count: int, present: float, temperature: float) -> int:
    energies, noise = pointer(walker.energies), pointer(walker.noise)
    at = below(walker.stream, len(walker.noise) - LANES)
    chosen, least = -1, -temperature * noise[at + LANES]
    # Many moves change nothing, and making one takes as long as a batch. So few batches allow it.
    negligible = 1e-6 * temperature if below(walker.stream, 4) else -1.0
    for lane in range(count):
        rise = energies[lane] - present
        noisy = rise - temperature * noise[at + lane]
        if noisy < least and abs(rise) > negligible:
            chosen, least = lane, noisy
    return chosen


@inlined
def _draw_moves(plan: CompiledPlan, count: int, stream: Stream, jumps: bool) -> None:
    """All take the same job. Each has a partner, and a range of stages."""
    arrays = plan.arrays
    stages, jobs = arrays.order.shape
    job, swaps = below(stream, jobs), below(stream, 100) < _SWAPS
    luck, pivot = below(stream, 100) - _ALL_STAGES, below(stream, stages)
    kind = (luck >= 0) + (luck >= _TAILS) + (luck >= _TAILS + _HEADS)
    is_jump = jumps and below(stream, 100) < _JUMPS
    stride = 1 + (below(stream, 100) < _FAR) * below(stream, 1 + jobs // LANES)
    home, turn = arrays.place[pivot, job], below(stream, LANES)
    window = home - below(stream, LANES + 1) * stride
    window = max(min(window, jobs - 1 - LANES * stride), home % stride)
    for lane in range(count):
        low, high, at = 0, stages - 1, pivot
        if kind == _ALL or is_jump:
            low, high = (pivot, pivot) if is_jump else (low, high)
            place = window + (lane + turn) % LANES * stride
            place = (place + (place >= home) * stride) % jobs
        else:
            # Where a stage has one machine, few partners are near, so the moves differ in range.
            if arrays.machines[pivot] == 1:
                at = (pivot + below(stream, 1 + stages // 2)) % stages
            low, high = (0, at) if kind == _HEAD else (at, high)
            if kind == _MIDDLE:
                high = at + below(stream, 1 + below(stream, stages - at))
            home = arrays.place[at, job]
            step = 1 + below(stream, 1 + below(stream, _REACH * min(arrays.machines[at], jobs)))
            place = home + step * (2 * below(stream, 2) - 1)
            if not 0 <= place < jobs:
                place = max(min(2 * home - place, jobs - 1), 0)
        machine = KEEP_MACHINE if below(stream, 100) < _SAME_MACHINE else OTHERS_MACHINE
        if low == high and machine == KEEP_MACHINE:
            machine = OTHERS_MACHINE if swaps else below(stream, arrays.machines[low])
        move = pointer(arrays.moves[lane])
        move[KIND] = SWAP if swaps else AFTER if place > home else BEFORE
        move[JOB], move[OTHER], move[MACHINE] = job, arrays.order[at, place], machine
        move[FIRST_STAGE], move[LAST_STAGE] = low, high


@inner
def _draw_lists(lists: Ints, present: Ints, count: int, stream: Stream) -> None:
    """Swaps, shifts and shifts of blocks. Near places are likelier than far ones."""
    jobs, cells = len(present), pointer(lists)
    for place in range(jobs):
        job = present[place]
        for lane in range(LANES):
            cells[place * LANES + lane] = job
    for lane in range(count if jobs > 1 else 0):
        one = below(stream, jobs)
        reach = 1 + below(stream, 1 + below(stream, 1 + below(stream, jobs - 1)))
        other = one + reach if below(stream, 2) else one - reach
        if not 0 <= other < jobs:
            other = (one + 1 + below(stream, jobs - 1)) % jobs
        first, last = min(one, other), max(one, other)
        if below(stream, 5) < 2:
            cells[first * LANES + lane], cells[last * LANES + lane] = present[last], present[first]
            continue
        length = last + 1 - first
        block = min(1 + below(stream, 2) * below(stream, _LONGEST_BLOCK), length - 1)
        source = first + (block if one < other else length - block)
        for place in range(first, last + 1):
            cells[place * LANES + lane] = present[source]
            source = first if source == last else source + 1
