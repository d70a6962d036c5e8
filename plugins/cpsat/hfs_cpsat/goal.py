"""What both models share: the objective, over each job's completion."""

import abc
from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfs_core import Costing, ObjectiveKind, Schedule

# CP-SAT refuses a model unless the largest values of its variables add up to less than 2**63.
# The rest is room for the variables that its presolve adds.
MAX_SUM_OF_VALUES = 2**61
# The solver reports its bound as a float.
_MAX_EXACT_COST = 2**53


class Model(abc.ABC):
    """Asks for a schedule that costs no more than the hint.

    It counts in steps of `step` ticks: one tick, unless the numbers would be too large. Times are
    rounded down and due times up. So every real schedule, with its starts rounded down, is a
    solution that costs no more, and a lower bound of the model holds for the shop.
    """

    def __init__(self, hint: Schedule, longest: int, variables: int) -> None:
        """Some best schedule ends by ``longest``. ``variables`` counts those that hold a time."""
        self.hint, self.shop, self.costing = hint, hint.instance, Costing(hint.instance)
        self.model = cp_model.CpModel()
        horizon, values = hint.makespan_ticks, (variables + 1) * hint.makespan_ticks
        if self.costing.kind != ObjectiveKind.MAKESPAN:
            horizon = max(horizon, longest)
            lateness = horizon - min(int(self.costing.target.min()), 0)
            values = (variables + self.shop.n_jobs + 1 + int(self.costing.weights.sum())) * lateness
        self.step = 1 + max(values // MAX_SUM_OF_VALUES, hint.cost_ticks // _MAX_EXACT_COST)
        self.cost_step = 1 if self.costing.kind == ObjectiveKind.LATE_JOBS else self.step
        self.horizon = horizon // self.step
        self.ready: list[Any] = (self.shop.release // self.step).tolist()

    @property
    def obstacle(self) -> str | None:
        """Why the model cannot be built, or None."""
        return "its times are too large or have too many decimals" if self.step > 1 else None

    @abc.abstractmethod
    def add_stages(self) -> Iterator[None]:
        """Add the operations, and leave each job's completion in `ready`. Yields now and then."""

    @abc.abstractmethod
    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The solver's plan, with the real times."""

    def add_objective(self) -> None:
        model, kind, hinted = self.model, self.costing.kind, self.hint.completion // self.step
        lowest, highest = (
            each // self.cost_step for each in (self.costing.bound or 0, self.hint.cost_ticks)
        )
        # Rounding can take more than one step from a sum.
        cost = model.new_int_var(lowest if self.step == 1 else 0, highest, "")
        model.minimize(cost)
        if self.step == 1:
            model.add_hint(cost, highest)
        parts, targets = [], -(-self.costing.target // self.step)
        for job in np.flatnonzero(targets < self.horizon).tolist():
            target, end = int(targets[job]), self.ready[job]
            if kind in (ObjectiveKind.MAKESPAN, ObjectiveKind.MAX_TARDINESS):
                model.add(cost >= end - target)
                continue
            past = max(0, int(hinted[job]) - target)
            if kind == ObjectiveKind.LATE_JOBS:
                part, past = model.new_bool_var(""), min(past, 1)
                model.add(end <= target).only_enforce_if(~part)
            else:
                part = model.new_int_var(0, self.horizon - target, "")
                model.add(part >= end - target)
            model.add_hint(part, past)
            parts.append(int(self.costing.weights[job]) * part)
        if parts:
            model.add(cost == sum(parts))
