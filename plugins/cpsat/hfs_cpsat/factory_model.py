"""A factory as a constraint model. Each machine keeps its order in its own working time."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hfs_core import Schedule
from hfs_cpsat.goal import Model
from hfs_factory import Calendar, StageTable, tables

# A choice for every pair of jobs on a machine, and for every break, takes about a kilobyte.
_MOST_CHOICES = 500_000


class _Option(NamedTuple):
    """An operation on one machine. ``work`` counts that machine's working ticks before it."""

    job: int
    chosen: Any
    work: Any
    time: int
    setup: Any


class FactoryModel(Model):
    def __init__(self, hint: Schedule) -> None:
        self._tables = tables(hint.instance)
        options = sum(int(np.count_nonzero(table.times)) for table in self._tables.stages)
        super().__init__(hint, self._tables.horizon, 12 * options)
        self._options: dict[tuple[int, int], list[_Option]] = {}

    @property
    def obstacle(self) -> str | None:
        choices = 0
        for table in self._tables.stages:
            for times, calendar in zip(table.times, table.calendars, strict=True):
                jobs, breaks = (
                    int(np.count_nonzero(times)),
                    len(calendar.open) + len(calendar.closed),
                )
                choices += jobs * (3 * breaks + jobs * _has_setups(table))
        return "it is too large" if choices > _MOST_CHOICES else super().obstacle

    def add_stages(self) -> Iterator[None]:
        lags = np.zeros(self.shop.n_jobs, np.int64)
        for stage, table in enumerate(self._tables.stages):
            for job in np.flatnonzero(self.shop.times[:, stage]).tolist():
                self._add_operation(job, stage, self.ready[job] + int(lags[job]))
                lags[job] = table.lags[job]
                yield
            for machine in range(len(table.times)):
                options = self._options.get((stage, machine), [])
                self.model.add_no_overlap(
                    self.model.new_optional_fixed_size_interval_var(o.work, o.time, o.chosen, "")
                    for o in options
                )
                if options and _has_setups(table):
                    yield from self._add_setups(table, machine, options)

    def _add_operation(self, job: int, stage: int, arrival: Any) -> None:
        model, table = self.model, self._tables.stages[stage]
        start, end, choices = self._time(), self._time(), []
        model.add(start >= arrival)
        model.add(end >= start + int(self.shop.times[job, stage]))
        model.add_hint(start, int(self.hint.start[job, stage]))
        for machine in np.flatnonzero(table.times[:, job]).tolist():
            calendar, time = table.calendars[machine], int(table.times[machine, job])
            chosen, setup = model.new_bool_var(""), self._time() if _has_setups(table) else 0
            work = start if calendar.always_open else self._time()
            model.add_hint(chosen, bool(self.hint.machine[job, stage] == machine))
            holds = [
                start == self._moment(calendar, work, chosen),
                end == self._moment(calendar, work + time - 1, chosen) + 1,
            ]
            if table.unbroken:
                holds.append(end == start + time)
            if table.needs_job:
                holds.append(self._moment(calendar, work - setup, chosen) >= arrival)
            for each in holds:
                model.add(each).only_enforce_if(chosen)
            choices.append(chosen)
            option = _Option(job, chosen, work, time, setup)
            self._options.setdefault((stage, machine), []).append(option)
        model.add_exactly_one(choices)
        self.ready[job] = end

    def _add_setups(
        self, table: StageTable, machine: int, options: list[_Option]
    ) -> Iterator[None]:
        """The machine's order is a circuit through its jobs, from and to a node for none."""
        model, none = self.model, len(options)
        arcs = [(none, none, model.new_bool_var(""))]
        for node, option in enumerate(options):
            arcs += [(node, node, ~option.chosen), (node, none, model.new_bool_var(""))]
            model.add_implication(option.chosen, ~arcs[0][2])
            for before, previous in enumerate([*options, None]):
                if before != node:
                    arcs.append((before, node, follows := model.new_bool_var("")))
                    setup = table.setup(machine, previous.job if previous else -1, option.job)
                    free = previous.work + previous.time if previous else 0
                    model.add(option.work >= free + setup).only_enforce_if(follows)
                    if table.needs_job:
                        model.add(option.setup == setup).only_enforce_if(follows)
            yield
        model.add_circuit(arcs)

    def _time(self) -> Any:
        return self.model.new_int_var(0, self.horizon, "")

    def _moment(self, calendar: Calendar, work: Any, chosen: Any) -> Any:
        """When a working tick begins on the wall clock, if the machine is ``chosen``."""
        work = self._with_gaps(work, calendar.closed_work, np.diff(calendar.lost))
        if not calendar.has_shifts:
            return work
        per_period, spans = int(calendar.open_work[-1]), calendar.open
        periods = self.model.new_int_var(0, self.horizon // calendar.period, "")
        rest = self.model.new_int_var(0, per_period - 1, "")
        self.model.add(work == per_period * periods + rest).only_enforce_if(chosen)
        within = self._with_gaps(rest, calendar.open_work[1:-1], spans[1:, 0] - spans[:-1, 1])
        return calendar.period * periods + int(spans[0, 0]) + within

    def _with_gaps(self, work: Any, places: Any, gaps: Any) -> Any:
        """``work`` plus each gap whose place it has reached."""
        total = work
        for place, gap in zip(places.tolist(), gaps.tolist(), strict=True):
            if place <= self.horizon:
                reached = self.model.new_bool_var("")
                self.model.add(work >= place).only_enforce_if(reached)
                self.model.add(work < place).only_enforce_if(~reached)
                total = total + gap * reached
        return total

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The solver's machines and orders, with each operation as early as they allow."""
        start, machine = np.zeros_like(self.shop.times), np.zeros_like(self.shop.times)
        arrival = self.shop.release.tolist()
        for stage, number in sorted(self._options):
            table, free = self._tables.stages[stage], 0
            chosen = [each for each in self._options[stage, number] if solver.value(each.chosen)]
            jobs = [each.job for each in sorted(chosen, key=lambda each: solver.value(each.work))]
            for previous, job in itertools.pairwise([-1, *jobs]):
                setup = table.setup(number, previous, job)
                start[job, stage], free = table.place(job, number, arrival[job], free, setup)
                machine[job, stage], arrival[job] = number, free + int(table.lags[job])
        return Schedule(self.shop, start, machine)


def _has_setups(table: StageTable) -> bool:
    return bool(table.between.any() or table.first.any())
