"""An objective on completion times, as a part beside others. In numba's subset of Python."""

from typing import NamedTuple

import numpy as np

from hfs_core.limits import NO_DUE
from hfs_core.model.arrays import Floats
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Goal, Objective, ObjectiveKind, PlanObjective
from hfs_core.model.timed_plan import TimedPlan, late_after

_MAKESPAN, _MAX_TARDINESS = int(ObjectiveKind.MAKESPAN), int(ObjectiveKind.MAX_TARDINESS)
_LATE_JOBS, _PYTHON = int(ObjectiveKind.LATE_JOBS), int(ObjectiveKind.PYTHON)
_FORBIDDING = 1e30


class _Tables(NamedTuple):
    kind: int
    target: Floats
    weights: Floats
    enough: float


def as_plan_objective(part: Objective, whole: Objective) -> PlanObjective:
    """One in Python gives 0 here, and lets no job end later. Its cost is added afterwards."""
    if isinstance(part, PlanObjective):
        return part
    enough = max([0.0, *(g.enough for g in whole.goals if g.terms == ((1, part),))])

    def tables(shop: Instance) -> _Tables:
        ticks = Costing(shop, part).target
        target = np.where(ticks < NO_DUE, ticks / shop.ticks_per_unit, np.inf)
        return _Tables(int(part.kind), target, shop.weights.astype(float), enough)

    return PlanObjective(
        part.name, _cost, tables=tables, waiting=_slopes, treats_machines_alike=lambda *_: True
    )


def slopes_keep_limit(goal: Goal) -> bool:
    """A limit on the latest job is a deadline for each."""
    (weight, part), *others = goal.terms
    return weight == 1 and not others and part.kind in (_MAKESPAN, _MAX_TARDINESS)


def _cost(tables: _Tables, plan: TimedPlan) -> float:
    cost = 0.0
    for job in plan.jobs:
        past = max(plan.completion[job] - tables.target[job], 0.0)
        if tables.kind == _MAKESPAN or tables.kind == _MAX_TARDINESS:
            cost = max(cost, past)
        elif tables.kind != _PYTHON and past:
            cost += tables.weights[job] * (1.0 if tables.kind == _LATE_JOBS else past)
    return cost


def _slopes(tables: _Tables, plan: TimedPlan) -> None:
    largest = max(_cost(tables, plan), tables.enough)
    for job in plan.jobs:
        time, rate = tables.target[job], tables.weights[job]
        if tables.kind == _MAKESPAN or tables.kind == _MAX_TARDINESS:
            time, rate = time + largest, 1.0
        elif tables.kind == _LATE_JOBS:
            rate = _FORBIDDING if rate and plan.completion[job] <= time else 0.0
        elif tables.kind == _PYTHON:
            time, rate = 0.0, _FORBIDDING
        late_after(plan, job, plan.last_stage[job], time, rate)
