"""The constraint ``buffers``."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, Self

import attrs
import numpy as np

from hfs_core import NEVER, Constraint, Instance, Placement, Resource, Schedule, Span
from hfs_core.toolkit import (
    Ints,
    Json,
    add_use,
    as_number,
    as_tuples,
    last_excess,
    new_usage,
    one_each,
)

_NONE = -1


class Stay(NamedTuple):
    """A job in the buffer before a stage. Indices and ticks."""

    job: int
    stage: int
    start: int
    end: int


class BufferTables(NamedTuple):
    """A job takes a place only once its machine is needed. The last four are ``[job, stage]``."""

    places: Ints
    usage: Ints
    next_stage: Ints
    begun: Ints  # the operation's start, if it is placed
    evicted: Ints  # when the next setup on its machine begins, if that is placed
    mate: Ints  # the job before it in its load


@attrs.frozen
class Buffers(Constraint):
    """A finished job stays on its machine until that is needed, and then needs a place.

    ``before[stage]`` is the number of places before that stage, or None for no limit.

    A job must leave its machine when the setup for that machine's next operation begins. From then
    until its own next operation starts, it takes one place of that stage. It takes no place before
    its first operation, or after its last.
    """

    name = "buffers"
    decimals = 0
    before: Json = attrs.field(converter=as_tuples)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        return cls([(0, 1, 2, None)[each] for each in rng.integers(0, 4, instance.n_stages)])

    def places(self, instance: Instance) -> list[int | None]:
        """The places before each stage."""
        entries = one_each(self.before, instance.n_stages, "stage", 'buffers, "before"')
        return [
            None if each is None else int(as_number(each, f"buffers, stage {stage}", whole=True))
            for stage, each in zip(instance.stages, entries, strict=True)
        ]

    def check(self, instance: Instance) -> None:
        self.places(instance)

    def tables(self, instance: Instance) -> BufferTables:
        return BufferTables(
            np.array([NEVER if each is None else each for each in self.places(instance)]),
            new_usage(instance.n_stages, instance.n_jobs),
            instance.next_stage,
            *(np.full_like(instance.times, fill) for fill in (_NONE, NEVER, _NONE)),
        )

    @staticmethod
    def earliest_setup(tables: BufferTables, op: Placement) -> int:
        """The jobs that are still on the machine must find places."""
        earliest = _evict(tables, op, 0)
        if op.previous_job >= 0 and tables.mate[op.previous_job, op.stage] >= 0:
            earliest = _evict(tables, op, 1)
            _evict(tables, op, -1)
        return earliest

    @staticmethod
    def leave(tables: BufferTables, op: Placement) -> int:
        if not tables.places[op.stage]:
            return op.start
        since = tables.evicted[op.job, op.previous_stage]
        full = last_excess(tables.usage[op.stage], since, op.start, tables.places[op.stage] - 1)
        return full if full > since else op.ready

    @staticmethod
    def remember(tables: BufferTables, op: Placement) -> None:
        tables.begun[op.job, op.stage] = op.start
        tables.mate[op.job, op.stage] = op.previous_job if op.joins else _NONE
        _note(tables, op, 1)

    @staticmethod
    def forget(tables: BufferTables, op: Placement) -> None:
        tables.begun[op.job, op.stage] = _NONE
        _note(tables, op, -1)

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def stays(self, schedule: Schedule) -> list[Stay]:
        """Each job's time in a buffer if it leaves its machine as late as it can, by start."""
        found = []
        for job, _, leaves, following in _waits(schedule):
            if leaves < schedule.start[job, following]:
                found.append(Stay(job, following, leaves, schedule.start.item(job, following)))
        return sorted(found, key=lambda each: each.start)

    def spans(self, schedule: Schedule) -> Iterator[Span]:
        """A finished job blocks its machine until it gets a place that it can keep."""
        for job, stage, leaves, _ in self._moves(schedule):
            if (end := schedule.end.item(job, stage)) < leaves:
                yield Span("blocked", job, stage, schedule.machine.item(job, stage), end, leaves)

    def shared_resources(self, schedule: Schedule) -> Iterator[Resource]:
        shop, uses = schedule.instance, defaultdict(list)
        for job, _, leaves, stage in self._moves(schedule):
            if leaves < (start := schedule.start.item(job, stage)):
                uses[stage].append(Span("stay", job, stage, -1, leaves, start))
        for stage, places in enumerate(self.places(shop)):
            if places and stage:
                yield Resource(f"Buffer before {shop.stages[stage]}", places, uses[stage], stage)

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        shop = schedule.instance
        for span in self.spans(schedule):
            following = shop.stages[shop.next_stage[span.job, span.stage]]
            yield span._replace(kind=f"waiting for room in the buffer before {following}", job=-1)

    def _moves(self, schedule: Schedule) -> Iterator[tuple[int, int, int, int]]:
        """As `_waits`, but each job leaves its machine as early as there is room, in turn."""
        waits = np.array(list(_waits(schedule)), np.int64).reshape(-1, 4)
        for following, places in enumerate(self.places(schedule.instance)):
            if places is None:
                continue
            job, stage, latest, _ = waits[waits[:, 3] == following].T
            end, start = schedule.end[job, stage], schedule.start[job, following]
            edges, at = np.unique([end, np.minimum(latest, start), start], return_inverse=True)
            done, must, gone = at.reshape(3, -1)
            taken = np.bincount(must, minlength=len(edges)) - np.bincount(
                gone, minlength=len(edges)
            )
            taken = taken.cumsum()
            for k in np.argsort(end, kind="stable").tolist():
                full = np.flatnonzero(taken[done[k] : must[k]] >= places)
                leaves = done[k] + (full[-1] + 1 if len(full) else 0)
                taken[leaves : must[k]] += 1
                yield job.item(k), stage.item(k), edges.item(leaves), following

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop, places = schedule.instance, self.places(schedule.instance)
        waiting: list[list[Stay]] = [[] for _ in places]
        for stay in self.stays(schedule):
            if (limit := places[stay.stage]) is None:
                continue
            there = waiting[stay.stage] = [e for e in waiting[stay.stage] if e.end > stay.start]
            if len(there) >= limit:
                others = ", ".join(shop.jobs[each.job] for each in there[:5])
                yield (
                    f"buffer full: {shop.jobs[stay.job]} must leave its machine at "
                    f"{shop.format_tick(stay.start)}, but the buffer before "
                    f"{shop.stages[stay.stage]} has {limit} place{'s' * (limit != 1)}"
                    + (f", taken by {others}" if there else "")
                )
            there.append(stay)


def _waits(schedule: Schedule) -> Iterator[tuple[int, int, int, int]]:
    """Each job and stage that it leaves, when its machine is next set up, and its next stage."""
    for stage, count in enumerate(schedule.instance.machines):
        start, following = schedule.start[:, stage], schedule.instance.next_stage[:, stage]
        for machine in range(count):
            jobs = np.flatnonzero(schedule.machine[:, stage] == machine)
            leaders = jobs[schedule.leads[jobs, stage]]
            leaders = leaders[start[leaders].argsort()]
            begins = np.append(schedule.setup_start[leaders, stage], NEVER)
            needed = begins[np.searchsorted(start[leaders], start[jobs], "right")]
            leaves = np.maximum(needed, schedule.end[jobs, stage])
            for job, time in zip(jobs.tolist(), leaves.tolist(), strict=True):
                if following[job] >= 0:
                    yield job, stage, time, following.item(job)


def _evict(tables: BufferTables, op: Placement, amount: int) -> int:
    """Add to the buffers what this operation's setup puts there. Gives when there is room."""
    earliest, job = 0, _NONE if op.joins else op.previous_job
    while job >= 0:
        stage = tables.next_stage[job, op.stage]
        if stage >= 0 and tables.places[stage] < NEVER:
            since, until = op.setup_start, tables.begun[job, stage]
            full = last_excess(tables.usage[stage], since, until, tables.places[stage] - 1)
            earliest = max(earliest, full if full > since else 0)
            if amount:
                add_use(tables.usage[stage], since, until, amount)
        job = tables.mate[job, op.stage]
    return earliest


def _note(tables: BufferTables, op: Placement, amount: int) -> None:
    if op.previous_stage >= 0 and tables.places[op.stage] < NEVER:
        add_use(tables.usage[op.stage], tables.evicted[op.job, op.previous_stage], op.start, amount)
    _evict(tables, op, amount)
    job = _NONE if op.joins else op.previous_job
    while job >= 0:
        tables.evicted[job, op.stage] = op.setup_start if amount > 0 else NEVER
        job = tables.mate[job, op.stage]
