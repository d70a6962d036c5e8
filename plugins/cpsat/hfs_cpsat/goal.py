"""The objective, and how far the model's numbers must reach for it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hfs_core import Costing, Instance, ObjectiveKind, Schedule
from hfs_cpsat.constraint_model import Value

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

# CP-SAT refuses a model unless the largest values of its variables add up to less than 2**63.
# The rest is room for the variables that its presolve adds.
MAX_SUM_OF_VALUES = 2**61
# The solver reports its bound as a float.
_MAX_EXACT_COST = 2**53


class Goal:
    """Asks for a schedule that costs no more than the hint, if there is one.

    It counts in steps of `step` ticks: one tick, unless the numbers would be too large. Times are
    rounded down and due times up. So every real schedule, with its starts rounded down, is a
    solution that costs no more, and a lower bound of the model holds for the shop.
    """

    def __init__(
        self, shop: Instance, hint: Schedule | None, longest: Callable[[], int], variables: int
    ) -> None:
        """Some best schedule ends by ``longest()``. ``variables`` counts those that hold a time."""
        self._hint, self._costing = hint, Costing(shop)
        kind, weights = self._costing.kind, int(self._costing.weights.sum())
        horizon = hint.makespan_ticks if hint else 0
        if kind != ObjectiveKind.MAKESPAN or not hint:
            horizon = max(horizon, longest())
        lateness = horizon - min(int(self._costing.target.min()), 0)
        if kind != ObjectiveKind.MAKESPAN:
            variables += shop.n_jobs + weights
        self._highest = hint.cost_ticks if hint else max(lateness, 1) * weights
        values = (variables + 1) * lateness
        self.step = 1 + max(values // MAX_SUM_OF_VALUES, self._highest // _MAX_EXACT_COST)
        self.cost_step = 1 if kind == ObjectiveKind.LATE_JOBS else self.step
        self.horizon = horizon // self.step

    def add(self, cp: CpModel, completion: list[Value]) -> None:
        costing, kind, highest = self._costing, self._costing.kind, self._highest // self.cost_step
        # Rounding can take more than one step from a sum.
        cost = cp.new_int_var(
            min(costing.bound or 0, highest) if self.step == 1 else 0, highest, ""
        )
        cp.minimize(cost)
        if self._hint and self.step == 1:
            cp.add_hint(cost, highest)
        parts, targets = [], -(-costing.target // self.step)
        hinted = (self._hint.completion // self.step - targets).clip(0) if self._hint else None
        for job in np.flatnonzero(targets < self.horizon).tolist():
            target, end = int(targets[job]), completion[job]
            if kind in (ObjectiveKind.MAKESPAN, ObjectiveKind.MAX_TARDINESS):
                cp.add(cost >= end - target)
                continue
            most = 1 if kind == ObjectiveKind.LATE_JOBS else self.horizon - target
            part = cp.new_int_var(0, most, "")
            if kind == ObjectiveKind.LATE_JOBS:
                cp.add(end <= target).only_enforce_if(~part)
            else:
                cp.add(part >= end - target)
            if hinted is not None:
                cp.add_hint(part, min(int(hinted[job]), most))
            parts.append(int(costing.weights[job]) * part)
        if parts:
            cp.add(cost == sum(parts))
