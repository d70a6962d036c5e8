"""The indices of rules and of machine rules, for the decoders that take one sequence at a time.

Those call them through an address, so they need not be compiled with the interpreter inside.
"""

import math
from collections.abc import MutableSequence
from typing import NamedTuple

import numpy as np

from hfs_core import InputError, Instance, MachineRule, Option, StageRules, Waiting
from hfs_core.engine import FACTS, Formula, Shown, Task
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Floats, Ints
from hfs_numba.binding import Binding
from hfs_numba.index_calls import call_of
from hfs_numba.interpreter import cells_at, run_steps
from hfs_numba.jit import pointer
from hfs_numba.layout import LANES
from hfs_numba.pointers import after
from hfs_numba.programs import READS, RESULT, STRIDE, TABLES, Call, Program, program_of

COMMON, GIVEN = ("clock", "mean_time", "mean_setup"), ("setup", "machine_time", "arrival")
CLOCK, MEAN_TIME, MEAN_SETUP = (number * LANES for number in range(3))
SETUP, MACHINE_TIME, ARRIVAL, FIRST_TABLE = range(4)
READS_MEAN_TIME, READS_MEAN_SETUP, READS_ARRIVAL = 1 << 1, 1 << 2, 1 << len(COMMON) + ARRIVAL
READS_MACHINE = READS_MEAN_SETUP | (1 << SETUP | 1 << MACHINE_TIME) << len(COMMON)


def stage_indices(rules: StageRules) -> list[Formula | Call | None]:
    """Each stage's index. Raises `InputError` for a rule that cannot run compiled."""
    found: dict[int, Formula | Call | None] = {}
    for rule, formula in zip(rules.rules, rules.formulas, strict=True):
        if id(rule) not in found:
            facts = FACTS if rule.sees_machine else Waiting._fields
            found[id(rule)] = formula or (rule.index and call_of(rule.index, facts))
        if rule.pick and not found[id(rule)]:
            raise InputError(f"the rule {rule.name} is Python code that numba cannot compile")
    return [found[id(rule)] for rule in rules.rules]


def machine_index(rule: MachineRule) -> Formula | Call:
    if not (index := rule.formula() or call_of(rule.index, Option._fields)):
        raise InputError(f"the machine rule {rule.name} is Python code that numba cannot compile")
    return index


def known_facts(instance: Instance) -> dict[str, Floats]:
    """What a waiting job has before any decoding, by ``[stage, job]``."""
    times = instance.times.T
    facts = {
        "time": times,
        "work_left": times[::-1].cumsum(axis=0)[::-1],
        "release": instance.release,
        "due": np.where(instance.due == NO_DUE, np.inf, instance.due),
        "weight": instance.weights,
    }
    if not instance.is_constrained:
        facts |= {"setup": 0, "mean_setup": 0, "machine_time": times}
    return {name: np.asarray(values, np.float64) for name, values in facts.items()}


class _Choosing(NamedTuple):
    program: Program
    shown: MutableSequence[Shown]
    times: Ints


def chooser(instance: Instance, rules: StageRules, shown: MutableSequence[Shown]) -> Binding:
    """``chooser(stage, count)`` is the place of the lowest index among the jobs that are shown."""
    rows = math.ceil(instance.n_jobs / LANES)
    program = program_of(stage_indices(rules), known_facts(instance), COMMON, GIVEN, rows)
    return Binding(choose, _Choosing(program, shown, instance.times.T), {})


def choose(state: _Choosing, stage: int, count: int) -> int:
    if count == 1:
        return 0
    program, shown, times = state.program, state.shown, pointer(state.times[stage])
    own, cells, width = pointer(program.stages[stage]), pointer(program.cells), program.width
    columns, total_time, total_setup = after(cells, program.columns), 0, 0
    for place in range(count):
        job = shown[place]
        columns[SETUP * width + place], columns[ARRIVAL * width + place] = job.setup, job.arrival
        columns[MACHINE_TIME * width + place] = job.machine_time
        total_time, total_setup = total_time + times[job.job], total_setup + job.setup
    for number in range(own[TABLES]):
        table, at = pointer(program.tables[stage, number]), (FIRST_TABLE + number) * width
        for place in range(count):
            columns[at + place] = table[shown[place].job]
    clock = float(shown[0].clock)
    mean_time = total_time / count if own[READS] & READS_MEAN_TIME else 0.0
    mean_setup = total_setup / count if own[READS] & READS_MEAN_SETUP else 0.0
    for lane in range(LANES):
        cells[CLOCK + lane], cells[MEAN_TIME + lane] = clock, mean_time
        cells[MEAN_SETUP + lane] = mean_setup
    run_steps(program, own, 0, count, count)
    values, chosen, lowest = cells_at(cells, after(own, RESULT), 0), 0, np.inf
    for place in range(count if own[RESULT + STRIDE] else 0):
        if values[place] < lowest:
            chosen, lowest = place, values[place]
    return chosen


class _Ranking(NamedTuple):
    program: Program
    tasks: MutableSequence[Task]
    values: Floats


def ranking(rule: MachineRule, instance: Instance, tasks: MutableSequence[Task]) -> Binding:
    """`MachineRule.ranking`, compiled."""
    program = program_of([machine_index(rule)], {}, Option._fields, (), 1)
    return Binding(rank, _Ranking(program, tasks, rule.table(instance)), {})


def rank(state: _Ranking, number: int, _: int) -> int:
    op, cells, own = (
        state.tasks[number],
        pointer(state.program.cells),
        pointer(state.program.stages),
    )
    facts = op.machine, op.time, op.setup, op.found_free, op.arrival, op.start, op.end
    for place in range(len(facts)):
        cells[place * LANES] = facts[place]
    cells[len(facts) * LANES] = state.values[op.stage, op.machine]
    run_steps(state.program, own, 0, 1, 1)
    value = cells_at(cells, after(own, RESULT), 0)[0]
    size = np.float64(min(np.inf, abs(value))).view(np.int64)
    return -size if value < 0 else size  # type: ignore[return-value]
