"""The constraint ``lines``."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, Self

import attrs
import numpy as np

from hfs_core import NEVER, Constraint, InputError, Instance, Placement, Schedule, Span
from hfs_core.toolkit import Ints, Json, as_number, as_tuples, one_each
from hfs_lines.waiting import waits_for_own_line

NO_LINE = -1


class LineTables(NamedTuple):
    of_machine: Ints  # [stage, machine]
    fits: Ints  # [job, line]: whether the line can take the job through all its stages
    taken: Ints  # [job, stage]: the job's line so far


@attrs.frozen
class Lines(Constraint):
    """A job uses the machines of one line only, and those of no line.

    ``of[stage][machine]`` is a line's name, or None. One number stands for so many lines, to which
    the machines of each stage belong in turn.

    Several factories are lines too, so the distributed flow shop benchmark is read as such a shop.
    """

    name = "lines"
    decimals = 0
    of: Json = attrs.field(converter=as_tuples)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        names: list[list[str | None]] = [[None] * count for count in instance.machines]
        for stage, count in enumerate(instance.machines):
            if count > 1 and rng.random() < 0.8:
                names[stage] = ["AB"[machine % 2] for machine in range(count)]
                if not cls(names).tables(instance).fits.any(axis=1).all():
                    names[stage] = [None] * count
        return cls(names)

    def names(self, instance: Instance) -> list[list[str | None]]:
        """``names[stage][machine]``: each machine's line."""
        if not isinstance(self.of, tuple):
            lines = int(as_number(self.of, 'lines, "of"', 1, whole=True))
            return [[f"Line {k % lines + 1}" for k in range(count)] for count in instance.machines]
        names, rows = [], one_each(self.of, instance.n_stages, "stage", 'lines, "of"')
        for stage, count, row in zip(instance.stages, instance.machines, rows, strict=True):
            entries = one_each(row, count, "machine", f"lines, stage {stage}")
            for each in entries:
                if isinstance(each, bool) or not isinstance(each, str | int | None):
                    raise InputError(f"lines, stage {stage}: {each!r:.40} is not a line's name")
            names.append([None if each is None else str(each) for each in entries])
        return names

    def tables(self, instance: Instance) -> LineTables:
        names = self.names(instance)
        lines = list(dict.fromkeys(each for row in names for each in row if each is not None))
        of_machine = np.full((instance.n_stages, max(instance.machines)), NO_LINE)
        fits = np.ones((instance.n_jobs, max(len(lines), 1)), np.int64)
        for stage, row in enumerate(names):
            own = of_machine[stage, : len(row)]
            own[:] = [NO_LINE if each is None else lines.index(each) for each in row]
            serves = (own[:, None] == np.arange(fits.shape[1])) | (own[:, None] == NO_LINE)
            runs = (instance.machine_times(stage).T > 0) @ serves
            fits &= runs | (instance.times[:, [stage]] == 0)
        return LineTables(of_machine, fits, np.zeros_like(instance.times))

    def check(self, instance: Instance) -> None:
        for job in np.flatnonzero(~self.tables(instance).fits.any(axis=1))[:1]:
            raise InputError(
                f"no plan keeps to the constraint lines: {instance.jobs[job]} fits no line, "
                "since each lacks a machine that can run it at one of its stages"
            )

    @staticmethod
    def arrival(tables: LineTables, op: Placement) -> int:
        line = tables.of_machine[op.stage, op.machine]
        taken = tables.taken[op.job, op.previous_stage] if op.previous_stage >= 0 else NO_LINE
        if line in (NO_LINE, taken) or (taken == NO_LINE and tables.fits[op.job, line]):
            return op.ready
        return NEVER

    @staticmethod
    def remember(tables: LineTables, op: Placement) -> None:
        taken = tables.taken[op.job, op.previous_stage] if op.previous_stage >= 0 else NO_LINE
        line = tables.of_machine[op.stage, op.machine]
        tables.taken[op.job, op.stage] = taken if line == NO_LINE else line

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return len(set(self.names(instance)[stage])) == 1

    def mirror(self, instance: Instance) -> Self:
        return type(self)(self.names(instance)[::-1])

    def machine_lines(self, instance: Instance) -> list[list[str | None]]:
        return self.names(instance)

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        return waits_for_own_line(schedule, self.tables(schedule.instance).of_machine)

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, names = schedule.instance, self.names(schedule.instance)
        for job, machines in enumerate(schedule.machine.tolist()):
            route = [(s, k) for s, k in enumerate(machines) if k >= 0 and names[s][k] is not None]
            for (before, other), (stage, machine) in itertools.pairwise(route):
                if (line := names[stage][machine]) != (first := names[before][other]):
                    yield (
                        f"wrong line: {shop.jobs[job]} starts on "
                        f"{shop.machine_names[stage][machine]} of line {line} "
                        f"at {shop.format_tick(schedule.start[job, stage])}, "
                        f"but ran on line {first} at {shop.stages[before]}"
                    )
