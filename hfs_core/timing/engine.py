"""Setting the engine up for one shop."""

import functools
from collections.abc import Callable, Iterable, MutableSequence

import numpy as np

from hfs_core.errors import InputError, NoPlanError
from hfs_core.model.addition import blaming, title_of
from hfs_core.model.arrays import Ints
from hfs_core.model.constraint import Tables, timing_functions
from hfs_core.model.instance import Instance
from hfs_core.model.past import Past
from hfs_core.model.placement import NEVER
from hfs_core.model.schedule import Schedule, load_leaders
from hfs_core.timing import composing, placing
from hfs_core.timing.compiler import UNBOUND, Bound, Compiler
from hfs_core.timing.floor import ANY_LOAD, ANY_MACHINE, NONE, Floor, Machine, Status, Step, Task

_CAN_FORBID = {"arrival", "earliest_setup", "earliest_start", "latest_start", "leave"}


class Engine:
    """``place(same, count)`` places the first operations of ``floor.order``.

    Attributes
    ----------
    fixed
        The operations that are settled, by start. They begin every order.
    is_open
        ``is_open[stage, job]``: whether the operation takes place, and is not settled.
    pooled
        For each stage, whether any free machine will do.
    """

    def __init__(
        self,
        instance: Instance,
        compiler: Compiler,
        machine_rule: Callable[[MutableSequence[Task]], Bound] | None = None,
    ) -> None:
        """``machine_rule(tasks)`` gives `Floor.machine_rule`. Else the earliest end wins."""
        self.instance, self._compiler = instance, compiler
        constraints = instance.all_constraints
        start, pin = _fixed_work(instance)
        self.is_open = (instance.times.T > 0) & (pin < 0).reshape(instance.n_stages, -1)
        self.pooled = np.array(
            [
                all(each.treats_machines_alike(instance, stage) for each in constraints)
                for stage in range(instance.n_stages)
            ]
        )
        times, rows, first_machine = _machine_times(instance, self.pooled)
        # A load's longest job comes first, since nothing may make a settled operation longer.
        stage, job = divmod(fixed := np.flatnonzero(pin >= 0), instance.n_jobs)
        own_times = times[rows[first_machine[stage] + pin[fixed]] + job]
        self.fixed: Ints = fixed[np.lexsort((-own_times, stage, start[fixed]))]
        status = compiler.records(Status, 1)
        status[0].has_queues = 1
        columns = _routes(instance) | {"pin": pin, "not_before": start, "is_fixed": (pin >= 0) * 1}
        if past := Past.of(instance):
            facts = {
                "has_started": past.started,
                "actual_end": past.end,
                "is_overdue": past.overdue,
            }
            columns |= {name: table.T.ravel().astype(np.int64) for name, table in facts.items()}
        shape = self.is_open.shape
        leader = load_leaders(instance, start.reshape(shape).T, pin.reshape(shape).T).T.ravel()
        columns["load"] = np.where(pin >= 0, leader, ANY_LOAD)
        columns["has_loads"] = np.isin(columns["stage"], instance.stages_with_loads) * 1
        none = np.full_like(rows, NONE)
        self.floor = Floor(
            tasks := compiler.records(Task, pin.size, **columns),
            compiler.records(Machine, len(rows), row=rows, last=none, last_job=none),
            compiler.records(Step, pin.size),
            status,
            np.zeros(pin.size, np.int64),
            times,
            first_machine,
            tuple(_tables(instance)),
            machine_rule(tasks) if machine_rule else UNBOUND,
        )
        self.floor.order[: len(fixed)] = self.fixed
        self._timing = composing.composed(instance, bool(machine_rule))
        self.place = compiler.bind(placing.place, self.floor, self._timing)

    def ask_for(self, machine: Ints, not_before: Ints, load: Ints) -> None:
        """Start anew with these tables ``[job, stage]``, as `place_operations` describes them."""
        self.place(0, 0)
        tables = {"pin": machine, "not_before": not_before, "load": load}
        columns = {name: table.T[self.is_open] for name, table in tables.items()}
        self._compiler.write(self.floor.tasks, np.flatnonzero(self.is_open), **columns)

    def place_after(self, count: int, operations: Ints) -> int:
        """Place these after the first ``count`` of the order. Gives what ``place`` does."""
        self.floor.order[count : count + len(operations)] = operations
        return self.place(count, count + len(operations))

    def read(self, field: str, operations: Ints) -> Ints:
        return self._compiler.read(self.floor.tasks, operations, field)

    def table(self, field: str) -> Ints:
        """A field of every operation, ``[job, stage]``."""
        return self.read(field, np.arange(self.is_open.size)).reshape(self.is_open.shape).T

    def alone(
        self, job: int, stage: int, machine: int, previous_job: int, free: int, arrival: int
    ) -> tuple[int, int]:
        """An operation's start and end, if the rest of the shop is empty. Place nothing before."""
        task = self.floor.tasks[number := stage * self.instance.n_jobs + job]
        task.previous_job, task.free, task.arrival = previous_job, free, arrival
        has_place = self._place_alone(number, machine) != NONE
        return (task.start, task.end) if has_place else (NEVER, NEVER)

    @functools.cached_property
    def _place_alone(self) -> Bound:
        return self._compiler.bind(placing.place_alone, self.floor, self._timing)

    @functools.cached_property
    def look(self) -> Bound:
        """`placing.look`."""
        return self._compiler.bind(placing.look, self.floor, self._timing)

    def no_place(self, operation: int) -> NoPlanError:
        """The error for an operation that ``place`` gave back."""
        shop = self.instance
        stage, job = divmod(operation, shop.n_jobs)
        able = [c for c in shop.all_constraints if _CAN_FORBID.intersection(timing_functions(c))]
        rules = " and ".join(dict.fromkeys(map(title_of, able))) or "machines' times"
        return NoPlanError(
            f"found no place for {shop.jobs[job]} at {shop.stages[stage]} that keeps to the "
            f"{rules}. Another order of the jobs may have one; if none has, the rules are too tight"
        )


def place_operations(
    instance: Instance,
    operations: Iterable[tuple[int, int]],
    machine: Ints | None = None,
    not_before: Ints | None = None,
    load: Ints | None = None,
) -> Schedule:
    """The schedule in which each ``(job, stage)`` in turn starts as early as the constraints allow.

    A job's operations come in the order of its stages. ``machine[job, stage]`` is -1, as it is by
    default, for the machine on which the operation ends first. ``not_before`` is in ticks.
    Jobs that follow each other share a load if they have one number in ``load[job, stage]``, as in
    `Schedule.leader`. With -1, the default, a job joins a load where that pays.
    """
    if instance.variant and instance.variant.decodes_itself:
        raise InputError(f"the variant {instance.variant.name} places operations by its own decode")
    engine, free_choice = Engine(instance, Compiler()), np.full_like(instance.times, ANY_MACHINE)
    machine = free_choice if machine is None else np.asarray(machine)
    for job, stage in np.argwhere((machine < ANY_MACHINE) | (machine >= instance.machines))[:1]:
        raise InputError(
            f"{instance.stages[stage]} has no machine {machine[job, stage]}, counted from 0"
        )
    job, stage = np.array([*operations], np.int64).reshape(-1, 2).T
    numbers = (stage * instance.n_jobs + job)[engine.is_open[stage, job]]
    if sorted(numbers) != np.flatnonzero(engine.is_open).tolist():
        raise InputError("the operations must be all of the shop's, each once")
    turn = np.zeros_like(instance.times)
    turn.T.flat[numbers] = np.arange(len(numbers))
    if (np.maximum.accumulate(turn, axis=1) != turn)[engine.is_open.T].any():
        raise InputError("each job's operations must come in the order of its stages")
    earliest = 0 * turn if not_before is None else np.asarray(not_before)
    engine.ask_for(machine, earliest, free_choice if load is None else np.asarray(load))
    if (failed := engine.place_after(0, np.append(engine.fixed, numbers))) != NONE:
        raise engine.no_place(failed)
    return Schedule(instance, engine.table("start"), engine.table("machine"))


def _tables(instance: Instance) -> Iterable[Tables]:
    for each in instance.all_constraints:
        with blaming(each):
            yield each.tables(instance) if timing_functions(each) else ()


def _fixed_work(instance: Instance) -> tuple[Ints, Ints]:
    """The start and the machine by operation, or 0 and `ANY_MACHINE`."""
    start, machine = np.zeros_like(instance.times), np.full_like(instance.times, ANY_MACHINE)
    for each in instance.all_constraints:
        with blaming(each):
            if (own := each.fixed(instance)) is not None:
                start, machine = np.where(
                    (own[1] >= 0) & (instance.times > 0), own, (start, machine)
                )
    return start.T.ravel(), machine.T.ravel()


def _machine_times(instance: Instance, pooled: Ints) -> tuple[Ints, Ints, Ints]:
    """All rows of times, where each machine's row begins, and each stage's first machine."""
    tables, rows, first = list[Ints](), list[Ints](), [0]
    for stage in range(instance.n_stages):
        times = instance.machine_times(stage)
        is_shared = pooled[stage] or not times.strides[0]
        number = np.zeros(len(times), np.int64) if is_shared else np.arange(len(times))
        rows.append((sum(map(len, tables)) + number) * instance.n_jobs)
        tables.append(times[:1] if is_shared else times)
        first.append(first[-1] + len(times))
    return np.concatenate(tables, dtype=np.int64).ravel(), np.concatenate(rows), np.array(first)


def _routes(instance: Instance) -> dict[str, Ints]:
    """Each operation's job and stage, and its links to the job's other operations."""
    stage, job = np.indices(instance.times.T.shape)
    visits = instance.times.T > 0
    previous, following = np.full_like(stage, NONE), instance.next_stage.T
    previous[1:] = np.maximum.accumulate(np.where(visits, stage, NONE))[:-1]
    columns = {
        "job": job,
        "stage": stage,
        "previous_stage": previous,
        "previous_machine": np.full_like(stage, NONE),
        "earlier": np.where(previous == NONE, NONE, previous * instance.n_jobs + job),
        "later": np.where(following == NONE, NONE, following * instance.n_jobs + job),
        "ready": instance.release[job],
        "queued": instance.release[job],
    }
    return {name: column.ravel() for name, column in columns.items()}
