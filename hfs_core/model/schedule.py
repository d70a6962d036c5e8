"""Schedules: as arrays for computing, and as named operations for files and people."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from hfs_core.errors import InputError
from hfs_core.limits import NO_DUE
from hfs_core.model.addition import Addition, Resource, Span, blaming
from hfs_core.model.arrays import Ints, frozen
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.past import Past, Report
from hfs_core.model.placement import NEVER

T = TypeVar("T")
_STATUSES = np.array(["planned", "moved", "new", "finished", "running"], object)


class Operation(NamedTuple):
    """A job at a stage. Machines count from 1 in their stage; times are in the user's unit."""

    job: str
    stage: str
    machine: int
    start: float | Decimal
    end: float | Decimal


@attrs.frozen
class Timetable:
    """What a schedule file says, right or wrong: its operations and the makespan it claims.

    Attributes
    ----------
    progress, now
        The reports in it, and the time from which it was replanned.
    marked
        The jobs and stages by a word: ``finished``, ``running``, ``overdue`` or ``pinned``, as in
        `Past`, and ``typed end`` where a person has changed the end.
    families, left_with
        The families by job and stage; and those that machines
        are still set up for, by stage and machine number.
    due, open_time
        When it was written: the due times, and how long the machines were open until its last end.
    """

    operations: Sequence[Operation]
    makespan: float | Decimal | None = None
    sequence: Sequence[str] = ()
    progress: Sequence[Report] = attrs.field(default=(), kw_only=True)
    now: float | Decimal | None = attrs.field(default=None, kw_only=True)
    marked: Mapping[str, Collection[tuple[str, str]]] = attrs.field(
        factory=dict, kw_only=True, eq=False
    )
    families: Mapping[tuple[str, str], str] = attrs.field(factory=dict, kw_only=True, eq=False)
    left_with: Mapping[tuple[str, int], str] = attrs.field(factory=dict, kw_only=True, eq=False)
    due: Mapping[str, float | Decimal] = attrs.field(factory=dict, kw_only=True, eq=False)
    open_time: float | Decimal | None = attrs.field(default=None, kw_only=True, eq=False)


@attrs.frozen(init=False, repr=False, eq=False)
class Schedule:
    """When and where every operation runs. Only its shape is validated: see `check`.

    Parameters
    ----------
    instance
        The shop.
    start
        ``start[job, stage]`` in ticks; set to 0 where the job skips the stage.
    machine
        ``machine[job, stage]``, from 0; set to -1 where the job skips the stage.
    sequence
        The jobs in the order that they enter the shop; by default, by first start.
    past
        Of a schedule that was replanned: the time now, and the work that has started.
    """

    instance: Instance
    start: Ints
    machine: Ints
    sequence: Ints
    past: Past | None

    def __init__(
        self,
        instance: Instance,
        start: Any,
        machine: Any,
        sequence: Any = None,
        past: Past | None = None,
    ) -> None:
        start = _whole_table(start, "start", instance)
        machine = _whole_table(machine, "machine", instance)
        if instance.has_skips:
            visits = instance.times > 0
            start, machine = np.where(visits, start, 0), np.where(visits, machine, -1)
        if sequence is None:
            entry = start[np.arange(instance.n_jobs), (instance.times > 0).argmax(axis=1)]
            sequence = np.lexsort((machine[:, 0], entry))
        sequence = as_permutation(sequence, instance.n_jobs)
        past = past or Past.of(instance)
        self.__attrs_init__(instance, frozen(start), frozen(machine), frozen(sequence), past)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        tables = "start", "machine", *["end"] * (self.past is not other.past)
        return self.instance == other.instance and all(
            np.array_equal(getattr(self, each), getattr(other, each)) for each in tables
        )

    def __hash__(self) -> int:
        return hash(self.instance)

    def __repr__(self) -> str:
        return f"<Schedule: makespan {self.makespan}>"

    @property
    def end(self) -> Ints:
        """``end[job, stage]`` in ticks; 0 where the job skips the stage."""
        is_plain = not (self.instance.additions or self.past)
        return self.start + self.instance.times if is_plain else self._asked_end

    @cached_property
    def _asked_end(self) -> Ints:
        end, past = ends_of(self.instance, self.start, self.machine), self.past
        return frozen(np.where(past.started, past.end, end) if past else end)

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """``status[job, stage]``: "finished", "running", "new", "moved" or "planned".

        An operation has moved if it has another start or another machine than in the old plan.
        """
        if (past := self.past) is None:
            return _STATUSES[0 * self.start]
        is_moved = (self.start != past.old_start) | (self.machine != past.old_machine)
        cases = past.running, past.started, self.machine < 0, past.old_machine < 0, is_moved
        return _STATUSES[np.select(cases, (4, 3, 0, 2, 1))]

    @property
    def completion(self) -> Ints:
        """When each job ends, in ticks. One with no operation ends at its release."""
        return np.maximum(self.end.max(axis=1), self._release)

    @property
    def _release(self) -> Ints:
        """A job that has started was there by then, whatever its release says."""
        release, past = self.instance.release, self.past
        if past is None:
            return release
        return np.minimum(release, past.start.min(axis=1, where=past.started, initial=NEVER))

    @cached_property
    def makespan_ticks(self) -> int:
        # A job with any operation ends after its release.
        return int((self.completion if self.instance.has_skips else self.end).max())

    @cached_property
    def cost_ticks(self) -> Any:
        """The cost under the shop's objective, as `Scores.cost` counts it."""
        return self.goal_costs[0]

    @cached_property
    def goal_costs(self) -> tuple[int | float, ...]:
        """`cost_ticks`, and the same for each later goal. The lower tuple is the better one."""
        return Costing(self.instance).of_schedule(self)

    @property
    def costs(self) -> dict[str, int | float]:
        """The cost under each objective that the shop names, in the user's unit."""
        costings = (Costing(self.instance, each) for each in self.instance.objective.parts)
        return {c.objective.name: c.to_units(c.of_schedule(self)[0]) for c in costings}

    @property
    def cost(self) -> int | float:
        """The cost under the shop's objective, in the user's unit."""
        return Costing(self.instance).to_units(self.cost_ticks)

    def late_jobs(self) -> dict[str, int | float]:
        """Each late job's name and tardiness, in the user's unit. The latest comes first."""
        late, shop = self.completion - self.instance.due, self.instance
        order = np.argsort(-late, kind="stable")[: np.count_nonzero(late > 0)]
        return {shop.jobs[job]: shop.to_units(late[job]) for job in order}

    def spans(self) -> list[Span]:
        """The setups, the pauses and the like."""
        return _gathered(self.instance.additions, lambda each: each.spans(self))

    def shared_resources(self) -> list[Resource]:
        """The crews, the buffers and the like, with their uses."""
        return _gathered(self._each_rule(), lambda each: each.shared_resources(self))

    def wait_reasons(self) -> list[Span]:
        """What the constraints say of the jobs' waiting. Where two overlap, the first counts."""
        return _gathered(self._each_rule(), lambda each: each.wait_reasons(self))

    def machine_lines(self) -> Sequence[Sequence[str | None]] | None:
        """``lines[stage][machine]``, if the shop has lines."""
        given = _gathered(self._each_rule(), lambda each: [each.machine_lines(self.instance)])
        return next(filter(None, given), None)

    def _each_rule(self) -> list[Addition]:
        """A limit on waiting comes last, since it also passes on the delays that others cause."""
        variant = self.instance.variant
        rules = [*(variant.as_constraints() if variant else ()), *self.instance.constraints]
        rules.sort(key=lambda each: (each.overrides("latest_start"), each.name))
        return [variant, *rules] if variant else [*rules]

    @cached_property
    def arrival(self) -> Ints:
        """``arrival[job, stage]`` in ticks: its release, or its previous end and the lag."""
        shop = self.instance
        gone = np.where(shop.times > 0, self.end + shop.lags, 0)
        return frozen(np.maximum.accumulate(np.column_stack((self._release, gone[:, :-1])), axis=1))

    @cached_property
    def machine_free(self) -> Ints:
        """``machine_free[job, stage]`` in ticks: when the work before it on its machine ends."""
        job, stage = np.nonzero(self.leads & (self.machine >= 0))
        order = np.lexsort((self.start[job, stage], self.machine[job, stage], stage))
        job, stage, free = job[order], stage[order], np.zeros_like(self.start)
        follows = (np.diff(stage) == 0) & (np.diff(self.machine[job, stage]) == 0)
        free[job[1:], stage[1:]] = self.end[job[:-1], stage[:-1]] * follows
        return frozen(np.take_along_axis(free, self.leader, axis=0))

    @property
    def setup_start(self) -> Ints:
        """``setup_start[job, stage]`` in ticks: when the setup begins, or else the operation."""
        return self._setups[0]

    @property
    def setup_end(self) -> Ints:
        """``setup_end[job, stage]``. A pause may lie between it and the start."""
        return self._setups[1]

    @cached_property
    def _setups(self) -> tuple[Ints, Ints]:
        """Only those that make setups are asked, since others' spans may depend on the answer."""
        shop, begins, ends = self.instance, self.start.copy(), np.zeros_like(self.start)
        asked = [each for each in shop.constraints if each.overrides("setup")]
        spans = _gathered(filter(None, [shop.variant, *asked]), lambda each: each.spans(self))
        setups = [each[1:] for each in spans if each.kind == "setup"]
        job, stage, _, start, end = np.array(setups, np.int64).reshape(-1, 5).T
        np.minimum.at(begins, (job, stage), start)
        np.maximum.at(ends, (job, stage), end)
        begins, ends = (np.take_along_axis(each, self.leader, axis=0) for each in (begins, ends))
        return frozen(begins), frozen(np.maximum(begins, ends))

    @cached_property
    def leader(self) -> Ints:
        """``leader[job, stage]``: the lowest of the jobs in its load. Alone, that is the job."""
        return frozen(load_leaders(self.instance, self.start, self.machine))

    @cached_property
    def leads(self) -> NDArray[np.bool_]:
        """``leads[job, stage]``: true for one job of each load, which stands for the whole load."""
        return self.leader == np.arange(self.instance.n_jobs)[:, None]

    def loads(self) -> dict[tuple[int, int], list[int]]:
        """The jobs of each load that has several, by its leader and its stage."""
        found: dict[tuple[int, int], list[int]] = {}
        for job, stage in np.argwhere(~self.leads).tolist():
            leader = self.leader.item(job, stage)
            found.setdefault((leader, stage), [leader]).append(job)
        return found

    def busy(self) -> tuple[Ints, Ints]:
        """``work[job, stage]`` without pauses, and ``setup[job, stage]``, in ticks."""
        work, setup = self.end - self.start, 0 * self.start
        for each in self.instance.additions:
            with blaming(each):
                own_work, own_setup = each.busy(self)
            work, setup = np.minimum(work, own_work), setup + own_setup
        return work, setup

    @property
    def makespan(self) -> int | float:
        """The last end, in the user's unit."""
        return self.instance.to_units(self.makespan_ticks)

    def operations(self) -> list[Operation]:
        """Every operation, by stage, start and machine."""
        shop, units, end = self.instance, self.instance.to_units, self.end
        job, stage = np.nonzero(shop.times)
        order = np.lexsort((self.machine[job, stage], self.start[job, stage], stage))
        job, stage = job[order], stage[order]
        columns = job, stage, self.machine[job, stage] + 1, self.start[job, stage], end[job, stage]
        jobs, stages, machines, starts, ends = (each.tolist() for each in columns)
        if shop.ticks_per_unit > 1:
            starts, ends = map(units, starts), map(units, ends)
        names = map(shop.jobs.__getitem__, jobs), map(shop.stages.__getitem__, stages)
        return list(map(Operation._make, zip(*names, machines, starts, ends, strict=True)))

    def timetable(self) -> Timetable:
        """What a file of this schedule says."""
        shop, past, units = self.instance, self.past, self.instance.to_units
        due = zip(shop.jobs, shop.due.tolist(), strict=True)
        plan = Timetable(
            self.operations(),
            due={job: units(time) for job, time in due if time < NO_DUE},
            open_time=units(open_time(shop, int(self.end.max()))),
        )
        if past is None:
            return plan

        def names(cells: NDArray[np.bool_]) -> list[tuple[str, str]]:
            return [(shop.jobs[j], shop.stages[s]) for j, s in np.argwhere(cells).tolist()]

        told = np.dstack((past.actual_start, past.actual_end, past.expected_end))
        is_told = told.min(axis=2) < NEVER
        reports = [
            Report._make((*cell, *(units(t) if t < NEVER else None for t in times), None))
            for cell, times in zip(names(is_told), told[is_told].tolist(), strict=True)
        ]
        marks = {"finished": past.started & ~past.running, "running": past.running}
        marks |= {"overdue": past.overdue, "pinned": past.pinned}
        return attrs.evolve(
            plan,
            progress=reports,
            now=units(past.now),
            marked={word: names(cells) for word, cells in marks.items()},
            left_with={(shop.stages[s], k + 1): each for (s, k), each in past.left_with.items()},
        )

    def open_times(self) -> list[list[int]]:
        """``open[stage][machine]`` in ticks: how long it is open until the last job ends."""
        return _open_times(self.instance, max(self.makespan_ticks, 1))

    def utilisation(self, *, setups: bool = False) -> list[float]:
        """For each stage, the share of its machines' open time that goes to work, or to setups."""
        used = self.busy()[setups].sum(axis=0, where=self.leads)
        return [int(a) / max(sum(b), 1) for a, b in zip(used, self.open_times(), strict=True)]

    @property
    def bottleneck(self) -> int:
        """The first stage with the highest `utilisation`, setups included."""
        return int(np.add(self.utilisation(), self.utilisation(setups=True)).argmax())

    def left_shifted(self) -> "Schedule":
        """The same order on every machine, with each operation as early as that allows.

        A constraint may forbid that, so the schedule of a shop with any stays as it is.
        """
        if self.instance.is_constrained or self.past:
            return self
        times = self.instance.times
        start, arrival = np.zeros_like(times), self.instance.release.copy()
        lift = (int(times.sum()) + int(arrival.max())) * 2 + 1
        for stage in range(self.instance.n_stages):
            jobs = np.lexsort((self.start[:, stage], self.machine[:, stage]))
            jobs = jobs[times[jobs, stage] > 0]
            before = times[jobs, stage].cumsum() - times[jobs, stage]
            # Lifting each machine above the last restarts the running maximum there.
            floor = self.machine[jobs, stage] * lift - before
            start[jobs, stage] = np.maximum.accumulate(arrival[jobs] + floor) - floor
            arrival[jobs] = start[jobs, stage] + times[jobs, stage]
        return Schedule(self.instance, start, self.machine)

    def mirror(self) -> "Schedule":
        """This schedule reflected in time and left-shifted: a schedule of the mirrored shop."""
        start = (self.makespan_ticks - self.end)[:, ::-1]
        return Schedule(self.instance.mirror(), start, self.machine[:, ::-1]).left_shifted()


def _gathered(additions: Iterable[Addition], ask: Callable[[Addition], Iterable[T]]) -> list[T]:
    found: list[T] = []
    for each in additions:
        with blaming(each):
            found += ask(each)
    return found


def _open_times(shop: Instance, end: int) -> list[list[int]]:
    always = [[end] * count for count in shop.machines]
    given = _gathered(shop.additions, lambda each: [each.open_times(shop, end)])
    given = [[[*map(int, row)] for row in each] for each in given]
    if len(closing := [each for each in given if each != always]) < 2:
        return closing[0] if closing else always
    return [
        [end - sum(b - a for a, b in shop.closed(stage, k, 0, end)) for k in range(count)]
        for stage, count in enumerate(shop.machines)
    ]


def open_time(shop: Instance, end: int) -> int:
    """How long all machines together are open before ``end``, in ticks."""
    return sum(map(sum, _open_times(shop, end)))


def ends_of(instance: Instance, start: Ints, machine: Ints) -> Ints:
    """``end[job, stage]``, with 0 where ``machine`` is -1."""
    if (variant := instance.variant) and variant.decodes_itself:
        with blaming(variant):
            return _checked_ends(variant.ends(instance, start, machine), machine)
    return constrained_ends(instance, start, machine)


def constrained_ends(instance: Instance, start: Ints, machine: Ints) -> Ints:
    """By the constraints. On a machine that cannot run it, an operation takes the shop's time."""
    work, jobs = instance.times.copy(), np.arange(instance.n_jobs)
    if any(each.overrides("times") for each in instance.all_constraints):
        for stage, count in enumerate(instance.machines):
            own = instance.machine_times(stage)[machine[:, stage].clip(0, count - 1), jobs]
            work[:, stage] = np.where(own > 0, own, work[:, stage])
    for stage in instance.stages_with_loads:
        leader = load_leaders(instance, start, machine)[:, stage]
        np.maximum.at(work[:, stage], leader, work[:, stage].copy())
        work[:, stage] = work[leader, stage]
    end = start + work
    known = np.where(machine < np.array(instance.machines), machine, -1)
    for each in instance.all_constraints:
        if each.overrides("end"):
            with blaming(each):
                end = np.maximum(end, _checked_ends(each.ends(instance, start, known, work), known))
    return np.where(machine < 0, 0, end)


def load_leaders(instance: Instance, start: Ints, machine: Ints) -> Ints:
    """Jobs share a load if they start together on one machine of a stage that has loads."""
    leader = np.indices(start.shape)[0]
    for stage in instance.stages_with_loads:
        jobs = np.flatnonzero(machine[:, stage] >= 0)
        loads = np.column_stack((start[jobs, stage], machine[jobs, stage]))
        _, first, load = np.unique(loads, axis=0, return_index=True, return_inverse=True)
        leader[jobs, stage] = jobs[first[load.ravel()]]
    return leader


def _checked_ends(given: Ints, machine: Ints) -> Ints:
    end = np.asarray(given)
    if end.shape != machine.shape or end.dtype.kind not in "iu":
        raise TypeError(f"ends must give whole ticks of shape {machine.shape}")
    return np.where(machine < 0, 0, end)


def as_permutation(sequence: Any, n_jobs: int) -> Ints:
    """The sequence as an array, if it holds every job once."""
    jobs = np.asarray(sequence)
    if jobs.ndim != 1 or (jobs.size and jobs.dtype.kind not in "iu"):
        raise InputError(f"a sequence is a list of job indices, not {repr(sequence)[:60]}")
    jobs = jobs.astype(np.int64)
    if len(jobs) != n_jobs or sorted(jobs.tolist()) != list(range(n_jobs)):
        check_partial_sequences(jobs[None], n_jobs)
        missing = np.setdiff1d(np.arange(n_jobs), jobs)[0]
        raise InputError(f"the sequence is not a permutation of the jobs: {missing} is missing")
    return jobs


def check_partial_sequences(sequences: Ints, n_jobs: int) -> None:
    """Refuse rows that hold an unknown job, or a job twice."""
    ordered = np.sort(sequences, axis=1)
    for wrong, fault in (
        (ordered[(ordered < 0) | (ordered >= n_jobs)], f"is not in 0..{n_jobs - 1}"),
        (ordered[:, 1:][ordered[:, 1:] == ordered[:, :-1]], "is repeated"),
    ):
        if wrong.size:
            raise InputError(f"the sequence is not a permutation of jobs: {wrong[0]} {fault}")


def _whole_table(values: Any, label: str, instance: Instance) -> Ints:
    table = np.asarray(values)
    if table.shape != instance.times.shape or table.dtype.kind not in "iu":
        raise InputError(
            f"{label}[job, stage] must be whole numbers of shape {instance.times.shape}, "
            f"not {table.dtype} of shape {table.shape}"
        )
    return table.astype(np.int64, copy=False)
