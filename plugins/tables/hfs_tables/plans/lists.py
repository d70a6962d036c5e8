"""A schedule's operations in the two orders that people want them in."""

import hashlib
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

import numpy as np

from hfs_core import NEVER, Schedule
from hfs_core.toolkit import Ints
from hfs_tables.plans.listings import Extra, own_heading
from hfs_tables.plans.terms import names_machines, wall_clock

T = TypeVar("T")
# The jobs and the stages of some operations: an index into a table ``[job, stage]``.
Listed = tuple[Ints, Ints]

PLAN_ID = "Plan ID"
STATUSES = "planned", "finished", "running", "moved", "new"
_MOST_NAMES_IN_A_LOAD = 30


class Plan:
    """What the lists say of each operation, as tables ``[job, stage]`` in ticks.

    Attributes
    ----------
    work
        The time that it runs, without its pauses.
    span_lengths
        For each kind of span that the schedule has, how much of it belongs to the operation.
    setup_start
        Where its setup begins, or -1.
    clock
        None if the plan has plain times.
    """

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.shop = schedule, schedule.instance
        self.clock = wall_clock(self.shop, schedule.makespan_ticks)
        self.names_machines = names_machines(self.shop)
        self.work, self.resources = schedule.busy()[0], schedule.shared_resources()
        # Where machines differ, jobs need not enter in the order in which they were planned.
        by_start = Schedule(self.shop, schedule.start, schedule.machine)
        self.sequence = (by_start if self.shop.additions else schedule).sequence
        self.span_lengths: dict[str, Ints] = {}
        self.setup_start = np.full_like(self.work, -1)
        for kind, job, stage, _, start, end in schedule.spans():
            if kind not in self.span_lengths:
                self.span_lengths[kind] = np.zeros_like(self.work)
            self.span_lengths[kind][job, stage] += end - start
            if kind == "setup" and not 0 <= self.setup_start[job, stage] <= start:
                self.setup_start[job, stage] = start
        if (pauses := self.span_lengths.get("pause")) is not None:
            self.span_lengths["pause"] = np.take_along_axis(pauses, schedule.leader, axis=0)
        self.span_lengths = dict(sorted(self.span_lengths.items(), key=lambda k: k[0] != "setup"))

    @cached_property
    def by_machine(self) -> Listed:
        """As each machine works them off."""
        job, stage = np.nonzero(self.shop.times)
        start, machine = self.schedule.start[job, stage], self.schedule.machine[job, stage]
        order = np.lexsort((start, machine, stage))
        return job[order], stage[order]

    @cached_property
    def by_job(self) -> Listed:
        """Along each job's route, with the jobs as they enter the shop."""
        position, stage = np.nonzero(self.shop.times[self.sequence])
        return self.sequence[position], stage

    @cached_property
    def machine_labels(self) -> list[str] | list[int]:
        """The name or the number of every machine of the shop, stage after stage."""
        if self.names_machines:
            return [name for names in self.shop.machine_names for name in names]
        return [number for count in self.shop.machines for number in range(1, count + 1)]

    @cached_property
    def loads(self) -> tuple[list[str], Ints]:
        """Texts such as ``Rye + Spelt``, and ``[job, stage]`` which is its load's; 0 if alone."""
        texts, load = [""], np.zeros_like(self.work)
        for (_, stage), jobs in self.schedule.loads().items():
            load[jobs, stage], more = len(texts), len(jobs) - _MOST_NAMES_IN_A_LOAD
            named = " + ".join(self.shop.jobs[job] for job in jobs[:_MOST_NAMES_IN_A_LOAD])
            texts.append(named + f" + {more} more" * (more > 0))
        return texts, load

    def own_columns(self) -> dict[str, list[str]]:
        """The planner's own columns, with a text for each job."""
        shop = self.shop
        return {
            own_heading(heading): [shop.details[job][heading] for job in shop.jobs]
            for heading in shop.detail_headings
        }

    def families(self) -> tuple[list[str], Ints]:
        """Their names, and ``[job, stage]`` which is an operation's; 0 for none."""
        numbers, family = {"": 0}, np.zeros_like(self.work)
        for stage in range(self.shop.n_stages):
            if (given := self.shop.families(stage)) is not None:
                family[:, stage] = [numbers.setdefault(name or "", len(numbers)) for name in given]
        return list(numbers), family

    @cached_property
    def statuses(self) -> tuple[list[str], Ints]:
        """Texts such as ``running``, and ``[job, stage]`` which is an operation's."""
        status, past = self.schedule.status, self.schedule.past
        keys = sum((status == word) * number for number, word in enumerate(STATUSES))
        texts = [*STATUSES, *(f"{word}, overdue" for word in STATUSES)]
        return texts, np.asarray(keys + len(STATUSES) * (past.overdue if past else 0))

    def reported(self) -> dict[str, Ints]:
        """The times that people gave, by heading, with `NEVER` for none."""
        past, never = self.schedule.past, np.full_like(self.work, NEVER)
        tables = (past.actual_start, past.actual_end, past.expected_end) if past else [never] * 3
        headings = Extra.ACTUAL_START, Extra.ACTUAL_END, Extra.EXPECTED_END
        return {each.value: table for each, table in zip(headings, tables, strict=True)}

    def left_with(self) -> list[tuple[int, int, str]]:
        """The stage, the machine in `machine_labels`, and the family of its deleted last job."""
        past, first = self.schedule.past, np.cumsum([0, *self.shop.machines]).tolist()
        left = sorted(past.left_with.items()) if past else []
        return [(stage, first[stage] + machine, family) for (stage, machine), family in left]

    def more_names(self, listed: Listed) -> dict[str, tuple[list[str], Ints]]:
        """The line and the load of each operation, as texts and keys, if the plan has any."""
        found = {}
        if lines := self.schedule.machine_lines():
            found["line"] = [name or "" for row in lines for name in row], self.machines(listed)
        if self.loads[1].any():
            found["load"] = self.loads[0], self.loads[1][listed]
        return found

    def machines(self, listed: Listed) -> Ints:
        """Indices into `machine_labels`."""
        return np.cumsum([0, *self.shop.machines])[listed[1]] + self.schedule.machine[listed]

    def id(self) -> str:
        listed, clock = self.by_machine, self.clock
        time = clock.seconds if clock else self.shop.to_units
        return plan_id(
            zip(
                each(listed[0], self.shop.jobs.__getitem__),
                each(listed[1], self.shop.stages.__getitem__),
                each(self.machines(listed), self.machine_labels.__getitem__),
                each(self.schedule.start[listed], time),
                each(self.schedule.end[listed], time),
                strict=True,
            )
        )


def each(values: Ints, convert: Callable[[int], T]) -> list[T]:
    """Converts each different value once."""
    different, which = np.unique(values, return_inverse=True)
    return list(map(list(map(convert, different.tolist())).__getitem__, which.tolist()))


def plan_id(rows: Iterable[tuple[str, str, str | int, float | Decimal, float | Decimal]]) -> str:
    """A short mark of the rows, whatever their order, which any edit changes.

    They hold machines and times as the plan gives them, so that the mark outlives a change of
    the shop's start or machines.
    """
    lines = sorted(
        f"{job}\0{stage}\0{machine}\0{float(start)}\0{float(end)}"
        for job, stage, machine, start, end in rows
    )
    return "P-" + hashlib.sha256("\n".join(lines).encode()).hexdigest()[:8].upper()
