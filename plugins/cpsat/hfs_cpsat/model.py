"""The shop as a constraint model: one cumulative constraint a stage, and no machines."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfs_core import Schedule
from hfs_core.toolkit import increasing, serve_stages


class ShopModel:
    """Asks for a schedule no longer than the hint. Add every stage before solving it."""

    def __init__(self, hint: Schedule) -> None:
        self.hint, self.shop = hint, hint.instance
        self.model = cp_model.CpModel()
        self.makespan = self.model.new_int_var(self.shop.lower_bound_ticks, hint.makespan_ticks, "")
        self.model.add_hint(self.makespan, hint.makespan_ticks)
        self.model.minimize(self.makespan)
        self._starts: dict[tuple[int, int], Any] = {}
        self._ready: dict[int, Any] = {}

    def add_stage(self, stage: int) -> None:
        model, times = self.model, self.shop.times
        heads, rests = times[:, :stage].sum(axis=1), times[:, stage:].sum(axis=1)
        intervals = []
        for job in np.flatnonzero(times[:, stage]).tolist():
            time, latest = int(times[job, stage]), self.hint.makespan_ticks - int(rests[job])
            start = self._starts[job, stage] = model.new_int_var(int(heads[job]), latest, "")
            model.add_hint(start, int(self.hint.start[job, stage]))
            intervals.append(model.new_fixed_size_interval_var(start, time, ""))
            if job in self._ready:
                model.add(start >= self._ready[job])
            self._ready[job] = start + time
            if rests[job] == time:
                model.add(self.makespan >= start + time)
        model.add_cumulative(intervals, [1] * len(intervals), self.shop.machines[stage])

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The solver's plan, with machines assigned."""
        start = np.zeros_like(self.shop.times)
        for cell, variable in self._starts.items():
            start[cell] = solver.value(variable)
        return serve_stages(self.shop, increasing(start.T))
