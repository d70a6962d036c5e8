"""A plan, for a search's own compiled loop. See docs/compiled.md."""

import weakref
from typing import NamedTuple

import numpy as np

from hfs_core import InputError, ObjectiveKind, Plan
from hfs_core.engine import APPLY_MOVE, SCORE_MOVES, SCORE_SEQUENCES, PlanArrays
from hfs_core.toolkit import NO_PLAN, Floats, Ints
from hfs_numba.binding import Binding, call_at
from hfs_numba.jit import inlined, inner, pointer
from hfs_numba.layout import LANES, aligned_zeros
from hfs_numba.plan_lanes.wide_type import larger, like, load, smaller, store

_MAKESPAN, _MAX_TARDINESS = int(ObjectiveKind.MAKESPAN), int(ObjectiveKind.MAX_TARDINESS)
_LATE_JOBS = int(ObjectiveKind.LATE_JOBS)


class CompiledPlan(NamedTuple):
    """Write candidates to ``arrays.moves`` or ``arrays.sequences``. No index is checked."""

    arrays: PlanArrays
    costs: Floats  # [candidate], as `Scores.cost`; it is the first row of `ranks`
    makespans: Ints
    ranks: Floats  # [key, candidate]: the cost under each goal, the makespan, and all setups
    whole_costs: Ints
    address: int
    kind: int
    longest: int  # the makespan up to which the costs fit in 64 bits
    target: Ints
    weights: Ints
    evaluations: Ints


def is_compiled(plan: Plan) -> bool:
    """Whether `compiled_plan` takes it: its constraints and its objective must be compiled."""
    return isinstance(plan.serve, Binding) and not plan.costing.needs_python


def compiled_plan(plan: Plan) -> CompiledPlan:
    """The same plan, for compiled code. A change to one is a change to the other."""
    if not (isinstance(plan.serve, Binding) and is_compiled(plan)):
        raise InputError("this plan's constraints or its objective run in Python; use plan.score")
    costing, (costs, makespans) = plan.costing, aligned_zeros((2, LANES), np.int64)
    # Only an address is passed on, so this keeps alive what lies there.
    weakref.finalize(costs, id, plan.serve)
    numbers = plan.serve.address, int(costing.kind), costing.longest
    arrays = costing.target.copy(), costing.weights.copy(), plan.run.new_counter()
    ranks = np.zeros((len(costing.objective.goals) + 2, LANES))
    return CompiledPlan(plan.arrays, ranks[0], makespans, ranks, costs, *numbers, *arrays)


@inlined
def score_moves(plan: CompiledPlan, count: int) -> None:
    """Fill ``costs`` and ``makespans`` for the first rows of ``arrays.moves``."""
    _score(plan, SCORE_MOVES, count)


@inlined
def score_sequences(plan: CompiledPlan, count: int) -> None:
    """The same, for the first columns of ``arrays.sequences``."""
    _score(plan, SCORE_SEQUENCES, count)


@inlined
def apply_move(plan: CompiledPlan, row: int) -> bool:
    """Make the move in a row of ``arrays.moves``. False, with no change, if it leaves no plan."""
    return call_at(plan.address, APPLY_MOVE, row) < 0


@inlined
def _score(plan: CompiledPlan, request: int, count: int) -> None:
    call_at(plan.address, request, count)
    plan.evaluations[0] += count
    arrays, goals = plan.arrays, len(plan.ranks) - 2
    kind = _MAKESPAN if arrays.weighed.shape[1] else plan.kind
    _costs(kind, arrays.completions, plan.target, plan.weights, plan.whole_costs, plan.makespans)
    for lane in range(count):
        plan.costs[lane] = plan.whole_costs[lane]
        for goal in range(goals if arrays.weighed.shape[1] else 0):
            plan.ranks[goal, lane] = arrays.weighed[lane, goal]
        if arrays.all_last_ends[lane] < 0:
            plan.makespans[lane] = NO_PLAN + 2**40 + arrays.all_last_ends[lane] * 2**12
            plan.costs[lane] = plan.makespans[lane]
        elif plan.makespans[lane] > plan.longest:
            plan.costs[lane] = NO_PLAN - 2**12
        plan.ranks[goals, lane] = plan.makespans[lane]
        plan.ranks[goals + 1, lane] = arrays.all_setups[lane]


@inner
def _costs(
    kind: int, completions: Ints, target: Ints, weights: Ints, costs: Ints, makespans: Ints
) -> None:
    rows = pointer(completions)
    cost = makespan = like(load(rows, 0), 0)
    for job in range(len(target)):
        makespan = larger(makespan, load(rows, job))
        if kind != _MAKESPAN:
            past = larger(load(rows, job) - target[job], 0)
            if kind == _MAX_TARDINESS:
                cost = larger(cost, past)
            else:
                cost = cost + (smaller(past, 1) if kind == _LATE_JOBS else past) * weights[job]
    store(pointer(costs), 0, makespan if kind == _MAKESPAN else cost)
    store(pointer(makespans), 0, makespan)
