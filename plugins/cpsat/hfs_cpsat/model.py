"""The shop as a constraint model: one cumulative constraint a stage, and no machines."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfs_core import Schedule
from hfs_core.toolkit import increasing, serve_stages

# CP-SAT refuses a model unless the largest values of its variables add up to less than 2**63.
# The rest is room for the variables that its presolve adds.
MAX_SUM_OF_VALUES = 2**61


class ShopModel:
    """Asks for a schedule no longer than the hint. Add every stage before solving it.

    The model counts in steps of `step` ticks: one tick, unless the numbers would be too large.
    Times are rounded down. So every real schedule, with its starts rounded down, is a solution,
    and a lower bound of the model holds for the shop.
    """

    def __init__(self, hint: Schedule) -> None:
        self.hint, self.shop = hint, hint.instance
        variables = int(np.count_nonzero(self.shop.times)) + 1
        self.step = 1 + variables * hint.makespan_ticks // MAX_SUM_OF_VALUES
        self._times = self.shop.times // self.step
        self._horizon = hint.makespan_ticks // self.step
        self.model = cp_model.CpModel()
        lowest = self.shop.lower_bound_ticks // self.step
        self.makespan = self.model.new_int_var(lowest, self._horizon, "")
        self.model.add_hint(self.makespan, self._horizon)
        self.model.minimize(self.makespan)
        self._starts: dict[tuple[int, int], Any] = {}
        self._ready: dict[int, Any] = {}

    def add_stage(self, stage: int) -> None:
        model, times = self.model, self._times
        heads, rests = times[:, :stage].sum(axis=1), times[:, stage:].sum(axis=1)
        intervals = []
        for job in np.flatnonzero(self.shop.times[:, stage]).tolist():
            time, latest = int(times[job, stage]), self._horizon - int(rests[job])
            start = self._starts[job, stage] = model.new_int_var(int(heads[job]), latest, "")
            model.add_hint(start, int(self.hint.start[job, stage]) // self.step)
            if time:
                intervals.append(model.new_fixed_size_interval_var(start, time, ""))
            if job in self._ready:
                model.add(start >= self._ready[job])
            self._ready[job] = start + time
            if rests[job] == time:
                model.add(self.makespan >= start + time)
        model.add_cumulative(intervals, [1] * len(intervals), self.shop.machines[stage])

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The solver's plan, with the real times and with machines assigned."""
        start = np.zeros_like(self.shop.times)
        for cell, variable in self._starts.items():
            start[cell] = solver.value(variable)
        found = serve_stages(self.shop, increasing(start.T))
        # What the rounding hid can make it longer than the hint.
        return found if found.makespan_ticks <= self.hint.makespan_ticks else self.hint
