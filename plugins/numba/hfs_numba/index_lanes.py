"""A queue in each lane, served by the lowest index.

``keys`` has a row for each job by arrival, ``arrival << bits | job``, and then one of the highest
key. ``times`` has each key's ``time << shift`` in the same place; 0 is for a job that skips the
stage. An index here counts cells, `LANES` to a row.
"""

from typing import Any, TypeAlias

from hfs_core import Instance, RuleKind, StageRules
from hfs_core.engine import parse_formula
from hfs_core.toolkit import Ints
from hfs_numba import reals, simd
from hfs_numba.indices import (
    ARRIVAL,
    CLOCK,
    COMMON,
    FIRST_TABLE,
    GIVEN,
    MACHINE_TIME,
    MEAN_SETUP,
    MEAN_TIME,
    READS_ARRIVAL,
    READS_MACHINE,
    READS_MEAN_TIME,
    SETUP,
    known_facts,
    stage_indices,
)
from hfs_numba.interpreter import cells_at, run_steps
from hfs_numba.jit import inlined, inner, pointer
from hfs_numba.layout import LANES
from hfs_numba.pointers import after
from hfs_numba.programs import HAS_CALLS, READS, RESULT, STRIDE, TABLES, Program, program_of

Vector: TypeAlias = Any  # of `simd`; it exists only in compiled code

NO_PROGRAM = program_of([], {}, COMMON, GIVEN, 0)


def queue_program(instance: Instance, rules: StageRules) -> Program | None:
    """The rules with an index or a priority, for the lanes; None if they cannot run them."""
    if instance.times.sum(axis=0).max() >= 2**31:
        return None
    indices, known = stage_indices(rules), known_facts(instance) | {"priority": rules.priority}
    for stage, kind in enumerate(rules.kinds):
        if kind == RuleKind.LINEAR:
            weight = float(rules.arrival_weight[stage])
            text = f"priority + {weight!r} * arrival" if weight else "priority"
            indices[stage] = parse_formula(text, ("priority", "arrival"))
    return program_of(indices, known, COMMON, GIVEN, instance.n_jobs)


@inner
def open_queue(program: Program, stage: int, keys: Ints, bits: int, length: int) -> None:
    """Before a stage's first step: look up what its index needs of so many rows."""
    own, columns = pointer(program.stages[stage]), after(pointer(program.cells), program.columns)
    for number in range(own[TABLES]):
        table = pointer(program.tables[stage, number])
        column = after(columns, (FIRST_TABLE + number) * program.width)
        for cell in range(length * LANES):
            column[cell] = table[keys[cell] & (1 << bits) - 1]
    for at in range(0, length * LANES if own[READS] & READS_ARRIVAL else 0, LANES):
        arrival = simd.maximum(simd.load(keys, at), 0) >> bits
        reals.store(columns, ARRIVAL * program.width + at, reals.of(arrival))


@inlined
def take_from_queue(
    program: Program,
    stage: int,
    keys: Ints,
    bits: int,
    times: Ints,
    shift: int,
    on_machine: Ints,
    first: int,
    clock: Vector,
) -> None:
    """Move the best job of those with a key up to ``clock`` to the row at ``first``.

    The jobs that it passes keep their order. For a rule that sees the machine in a shop with
    constraints, ``on_machine`` has two rows for each that waits: the setups, and the times.
    """
    end, total, count = first, simd.splat(0), simd.splat(0)
    while simd.any(simd.load(keys, end) <= clock):
        time = simd.where(simd.load(keys, end) <= clock, simd.load(times, end) >> shift, 0)
        end, total, count = end + LANES, total + time, count + simd.minimum(time, 1)
    if end <= first + LANES:
        return
    own, cells, none = pointer(program.stages[stage]), pointer(program.cells), (1 << shift) - 1
    reals.store(cells, CLOCK, reals.of(clock >> bits))
    columns, width = after(cells, program.columns), program.width
    if own[READS] & READS_MEAN_TIME:
        reals.store(cells, MEAN_TIME, reals.divide(reals.of(total), reals.of(count)))
    if own[READS] & READS_MACHINE:
        setups = reals.of(simd.splat(0))
        for at in range(first, end, LANES):
            waits = (simd.load(keys, at) <= clock) & (simd.load(times, at) > none)
            setup = reals.of(simd.where(waits, simd.load(on_machine, 2 * at), 0))
            time = simd.load(on_machine, 2 * at + LANES)
            reals.store(columns, SETUP * width + at, setup)
            reals.store(columns, MACHINE_TIME * width + at, reals.of(time))
            setups = reals.add(setups, setup)
        reals.store(cells, MEAN_SETUP, reals.divide(setups, reals.of(count)))
    live, living = pointer(program.live), 0
    for at in range(first, end if own[HAS_CALLS] else first):
        live[living] = at - first
        living += (keys[at] <= clock[at]) & (times[at] > none)
    run_steps(program, own, first, end - first, living)
    values, stride = cells_at(cells, after(own, RESULT), first), own[RESULT + STRIDE]
    lowest, chosen = reals.infinite(), simd.splat(-1)
    for at in range(first, end, LANES):
        waits = (simd.load(keys, at) <= clock) & (simd.load(times, at) > none)
        value, values = reals.load(values, 0), after(values, stride)
        better = waits & reals.less(value, lowest)
        lowest = reals.where(better, value, lowest)
        chosen = simd.where(better | (waits & (chosen < 0)), at, chosen)
    # One loop moves everything, since the end of each loop over a queue is hard to predict.
    lowest_cell = (ARRIVAL + (not own[READS] & READS_ARRIVAL)) * width
    past_cell = (FIRST_TABLE + own[TABLES]) * width
    key, time = simd.load(keys, end - LANES), simd.load(times, end - LANES)
    for at in range(end - LANES, first, -LANES):
        passed = at - 1 - chosen >> 31
        key, time = _moved(keys, at, passed, key), _moved(times, at, passed, time)
        cell = lowest_cell
        while cell < past_cell:
            before, here = reals.load(columns, cell + at - LANES), reals.load(columns, cell + at)
            reals.store(columns, cell + at, reals.where(passed < 0, before, here))
            cell += width
    simd.store(keys, first, key)
    simd.store(times, first, time)


@inlined
def _moved(cells: Ints, at: int, passed: Vector, here: Vector) -> Vector:
    """Store this row, which changes places with the one before where ``passed``. Gives that one."""
    before = simd.load(cells, at - LANES)
    change = (here ^ before) & passed
    simd.store(cells, at, here ^ change)
    return before ^ change
