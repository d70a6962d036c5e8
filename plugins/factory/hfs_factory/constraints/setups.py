"""Setups that depend on the job before."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hfs_core import Instance, Past, Placement, Schedule, Span
from hfs_core.toolkit import Ints
from hfs_factory.constraints import timeline
from hfs_factory.constraints.checking import in_ticks, runs_of
from hfs_factory.constraints.left_with import families_left, first_open
from hfs_factory.features import Feature, all_tables


class SetupTables(NamedTuple):
    """``cells`` holds every row of ``between`` and of ``first``, one after the other."""

    cells: NDArray[np.signedinteger]
    family: Ints  # [stage, job]
    row_after: Ints  # [stage, job]
    first_row: Ints  # [stage, machine]
    needs_job: Ints  # [stage]


class Setups(Feature):
    """A machine needs a setup between jobs. Its length depends on the two jobs' families.

    Each job has a family at a stage, such as its colour. A change of family takes time, and so does
    a machine's first job. With ``needs_job``, the setup waits for the job. A stage has at most
    5,000 families. In JSON it has ``stages``, with its own keys of `hfs_factory.Factory`.
    """

    name = "setups"
    stage_fields, machine_fields = ("setups",), ("first",)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        longest = instance.times.max() // instance.ticks_per_unit + 1
        setups = (
            {
                "family": rng.integers(0, 3, instance.n_jobs),
                "first": rng.integers(0, longest + 1, 3),
                "between": rng.integers(1, longest + 1, (3, 3)) * (1 - np.eye(3, dtype=int)),
            }
            for _ in instance.stages
        )
        return cls([{"setups": each} for each in setups])

    @property
    def is_used(self) -> bool:
        return any(each.setups for each in self.stages)

    def tables(self, instance: Instance) -> SetupTables:
        stages = all_tables(instance).stages
        rows = [part.ravel() for each in stages for part in (each.between, each.first)]
        begins = np.cumsum([0, *map(len, rows)])[:-1].reshape(-1, 2, 1)
        widths = np.array([[len(each.between)] for each in stages])
        family = np.array([each.family for each in stages])
        is_narrow = max(int(each.max()) for each in rows) < 2**31
        tables = SetupTables(
            np.concatenate(rows, dtype=np.int32 if is_narrow else np.int64),
            family,
            begins[:, 0] + family * widths,
            begins[:, 1] + np.arange(max(instance.machines)) * widths,
            np.array([each.needs_job for each in stages], np.int64),
        )
        if (past := Past.of(instance)) is None:
            return tables
        for stage in range(len(stages)):
            for machine, left in families_left(past, instance, stage).items():
                row = begins[stage, 0, 0] + left * widths[stage, 0]
                tables.first_row[stage, machine] = row
                tables.row_after[stage, past.machine[:, stage] == machine] = row
        return tables

    @staticmethod
    def setup(tables: SetupTables, op: Placement) -> int:
        if op.previous_job < 0:
            row = tables.first_row[op.stage, op.machine]
        else:
            row = tables.row_after[op.stage, op.previous_job]
        return tables.cells[row + tables.family[op.stage, op.job]]

    @staticmethod
    def earliest_setup(tables: SetupTables, op: Placement) -> int:
        return op.arrival if op.setup and tables.needs_job[op.stage] else 0

    @staticmethod
    def may_join(tables: SetupTables, op: Placement) -> bool:
        return tables.family[op.stage, op.job] == tables.family[op.stage, op.previous_job]

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        table = all_tables(instance).stages[stage]
        return not (table.between.any() or table.first.any())

    def families(self, instance: Instance, stage: int) -> list[str | None] | None:
        setups = self.stages[stage].setups
        if setups is None or not setups.names:
            return None
        return [setups.names[family] if family >= 0 else None for family in setups.family.tolist()]

    def spans(self, schedule: Schedule) -> list[Span]:
        return timeline.setups(schedule, all_tables(schedule.instance))

    def busy(self, schedule: Schedule) -> tuple[Ints, Ints]:
        setups = timeline.setup_times(schedule, all_tables(schedule.instance))
        return schedule.end - schedule.start, setups

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        for run in runs_of(schedule):
            if not (setups := run.stage.setups):
                continue
            family, (by_start, _, by_end, by_arrival) = setups.family[run.jobs], run.worked
            times = np.append(run.machine.first[family[0]], setups.between[family[:-1], family[1:]])
            stage, machine = run.at
            left = families_left(schedule.past, shop, stage).get(machine)
            at = len(family) if left is None else first_open(schedule, stage, run.jobs)
            if at < len(family):
                times = np.concatenate(
                    (times[:at], [setups.between[left, family[at]]], times[at + 1 :])
                )
            first = np.searchsorted(run.start, run.start) if run.has_loads else slice(None)
            for k in np.flatnonzero(family != family[first]):
                detail = f"in a load with {shop.jobs[run.jobs[first][k]]}, of another family"
                yield run.fault("mixed load", k, f"{run.starts(k)} {detail}")
            since, by_then = (
                np.maximum(np.append(0, end[:-1])[first], arrival * setups.needs_job)
                for end, arrival in ((run.end, run.arrival), (by_end, by_arrival))
            )
            setup, room = in_ticks(times, shop.ticks_per_unit)[first], by_start - by_then
            for k in np.flatnonzero((setup > 0) & (room < setup)):
                which = f"setup after {shop.jobs[run.jobs[k - 1]]}" if k else "first setup"
                which = "setup after the job that has left" if k == at else which
                detail = (
                    f"{run.starts(k)}, but its {which} needs {run.length(setup[k])} of "
                    f"working time from {run.when(since[k])}, and has {run.length(max(room[k], 0))}"
                )
                yield run.fault("setup too short", k, detail)
