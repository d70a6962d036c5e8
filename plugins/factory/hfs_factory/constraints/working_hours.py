"""Shifts and downtime: work and setups pause while a machine is closed."""

from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from hfs_core import Instance, Placement, Schedule, Span
from hfs_core.toolkit import Ints, Json
from hfs_factory.constraints import timeline
from hfs_factory.constraints.calendar_tables import (
    CalendarTables,
    calendar_tables,
    first_fit,
    is_open,
    moment,
    worked,
)
from hfs_factory.constraints.checking import runs_of
from hfs_factory.features import Feature, all_tables, features_of
from hfs_factory.stages import Hours


class Calendars(Feature):
    """A machine works only in its shifts and its overtime, and not in its downtime.

    It works in its ``open`` spans, which repeat every ``period``, and in its ``extra`` spans. It
    never works in its ``closed`` spans. There may be 20,000 spans of each kind. Work and setups
    pause at a break. An ``unbroken`` operation cannot pause, and must fit in one ``open`` span. In
    JSON it has ``stages``, with its own keys of `hfs_factory.Factory`.
    """

    name = "calendars"
    stage_fields, machine_fields = ("hours", "unbroken"), ("hours",)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        shift = int(instance.times.sum(axis=1).max()) // instance.ticks_per_unit * 4 + 4
        stages: list[Json] = []
        for _ in instance.stages:
            begin, down = rng.integers((shift // 4, shift)).tolist()
            hours: dict[str, Json] = {
                "period": shift + shift // 2,
                "open": [[begin, begin + shift]],
            }
            hours["closed"] = [[down, down + shift // 4]]
            stages.append({"calendar": hours, "unbroken": rng.random() < 0.3})
        return cls(stages)

    @property
    def is_used(self) -> bool:
        return any(m.hours != Hours() for each in self.stages for m in each.each_machine(1))

    def times(self, instance: Instance, stage: int, times: Ints) -> Ints:
        """An unbroken operation cannot use a machine whose spans are all too short."""
        table = all_tables(instance).stages[stage]
        return times * (table.times > 0) if table.unbroken else times

    def tables(self, instance: Instance) -> CalendarTables:
        return calendar_tables(all_tables(instance).stages)

    @staticmethod
    def earliest_start(tables: CalendarTables, op: Placement) -> int:
        calendar = tables.of_machine[op.stage, op.machine]
        unpaused = op.time if tables.unbroken[op.stage] else 1
        if is_open(tables, calendar, op.start, unpaused):
            return op.start
        return first_fit(tables, calendar, op.start, unpaused)

    @staticmethod
    def end(tables: CalendarTables, op: Placement, start: int, work: int) -> int:
        calendar = tables.of_machine[op.stage, op.machine]
        if is_open(tables, calendar, start, work):
            return start + work
        return moment(tables, calendar, worked(tables, calendar, start) + work - 1) + 1

    def ends(self, instance: Instance, start: Ints, machine: Ints, work: Ints) -> Ints:
        end = start + work
        for stage, table in enumerate(all_tables(instance).stages):
            for number, calendar in enumerate(table.calendars):
                cells = np.flatnonzero(machine[:, stage] == number), stage
                end[cells] = calendar.moment(calendar.worked(start[cells]) + work[cells] - 1) + 1
        return end

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return len(set(all_tables(instance).stages[stage].calendars)) == 1

    def closed(
        self, instance: Instance, stage: int, machine: int, begin: int, end: int
    ) -> Iterable[tuple[int, int]]:
        return all_tables(instance).stages[stage].calendars[machine].breaks(int(begin), int(end))

    def downtime(self, instance: Instance, stage: int, machine: int) -> Iterable[tuple[int, int]]:
        return map(tuple, all_tables(instance).stages[stage].calendars[machine].closed.tolist())

    def open_times(self, instance: Instance, end: int) -> list[list[int]]:
        stages = all_tables(instance).stages
        return [[int(each.worked(end)) for each in table.calendars] for table in stages]

    def spans(self, schedule: Schedule) -> list[Span]:
        return timeline.pauses(schedule, all_tables(schedule.instance))

    def busy(self, schedule: Schedule) -> tuple[Ints, Ints]:
        return timeline.work_times(schedule, all_tables(schedule.instance)), 0 * schedule.start

    def violations(self, schedule: Schedule) -> Iterator[str]:
        # Another constraint may make an operation longer.
        is_exact = len(features_of(schedule.instance)) == len(schedule.instance.all_constraints)
        for run in runs_of(schedule):
            by_start, by_next_tick, by_end, _ = run.worked
            start, end, needed, has = run.start, run.end, run.needed, by_end - by_start
            for k in np.flatnonzero(by_next_tick == by_start):
                yield run.fault("machine closed", k, f"{run.starts(k)}, outside the working hours")
            for k in np.flatnonzero((needed > 0) & (has != needed if is_exact else has < needed)):
                detail = f"has {run.length(has[k])} of work by {run.when(end[k])}"
                yield run.fault(
                    "wrong working time", k, f"{detail}, but needs {run.length(needed[k])}"
                )
            for k in np.flatnonzero((has < end - start) & run.stage.unbroken):
                detail = f"pauses between {run.when(start[k])} and {run.when(end[k])}"
                yield run.fault("broken operation", k, f"{detail}, but must be unbroken")
