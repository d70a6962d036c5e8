"""Identical machines as a constraint model: one cumulative constraint a stage, and no machines."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hfs_core import Schedule
from hfs_core.toolkit import Ints, increasing, serve_stages
from hfs_cpsat.goal import Model

LINE_VARIANTS = frozenset({"no_wait", "blocking"})


class ShopModel(Model):
    """The plain shop, with or without release times, and the variants of `LINE_VARIANTS`."""

    def __init__(self, hint: Schedule) -> None:
        shop = hint.instance
        self._variants = shop.features & LINE_VARIANTS
        variables = int(np.count_nonzero(shop.times)) * (1 + ("blocking" in self._variants))
        super().__init__(hint, int(shop.release.max()) + int(shop.times.sum()), variables)
        self._starts: dict[tuple[int, int], Any] = {}

    @property
    def obstacle(self) -> str | None:
        # Only a plain schedule can be rebuilt from the orders of a rounded one.
        return super().obstacle if self._variants else None

    def add_stages(self) -> Iterator[None]:
        model, times = self.model, self.shop.times // self.step
        intervals: list[list[Any]] = [[] for _ in self.shop.stages]
        for job, row in enumerate(times.tolist()):
            route, head, rest = (
                np.flatnonzero(self.shop.times[job]).tolist(),
                self.ready[job],
                sum(row),
            )
            for stage in route:
                start = self._starts[job, stage] = model.new_int_var(head, self.horizon - rest, "")
                model.add_hint(start, int(self.hint.start[job, stage]) // self.step)
                if stage != route[0]:
                    waited = start - self.ready[job]
                    model.add(waited == 0 if "no_wait" in self._variants else waited >= 0)
                self.ready[job], head, rest = (
                    start + row[stage],
                    head + row[stage],
                    rest - row[stage],
                )
            for stage, following in zip(route, [*route[1:], None], strict=False):
                start = self._starts[job, stage]
                if following and "blocking" in self._variants:
                    stay = model.new_int_var(row[stage], self.horizon, "")
                    held = model.new_interval_var(start, stay, self._starts[job, following], "")
                    intervals[stage].append(held)
                elif row[stage]:
                    intervals[stage].append(
                        model.new_fixed_size_interval_var(start, row[stage], "")
                    )
            yield
        for stays, machines in zip(intervals, self.shop.machines, strict=True):
            model.add_cumulative(stays, [1] * len(stays), machines)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        start = np.zeros_like(self.shop.times)
        for cell, variable in self._starts.items():
            start[cell] = solver.value(variable)
        if self._variants:
            return Schedule(self.shop, start, self._machines(start))
        return serve_stages(self.shop, increasing(start.T))

    def _machines(self, start: Ints) -> Ints:
        """In order of start, each job takes the machine that has been free longest."""
        times, machine = self.shop.times, np.zeros_like(start)
        goes_on = np.zeros(self.shop.n_jobs, np.int64)  # when the job starts its next operation
        for stage in reversed(range(self.shop.n_stages)):
            free, order = [0] * self.shop.machines[stage], increasing(start[:, stage])
            for job in order[times[order, stage] > 0]:
                chosen = machine[job, stage] = free.index(min(free))
                free[chosen] = max(start[job, stage] + times[job, stage], goes_on[job])
                goes_on[job] = start[job, stage] * ("blocking" in self._variants)
        return machine
