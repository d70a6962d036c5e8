"""What a constraint is: one rule of a shop, with its data."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from hfs_core.errors import InputError
from hfs_core.model.addition import Addition, blaming
from hfs_core.model.arrays import Ints, Json
from hfs_core.model.placement import NEVER, Placement
from hfs_core.model.ticks import decimals_of, exact

if TYPE_CHECKING:
    from hfs_core.model.instance import Instance

Tables: TypeAlias = Any
"""Each constraint has its own kind: an array, a number, or a tuple of them."""

TIMING_FUNCTIONS = (
    "arrival",
    "setup",
    "earliest_setup",
    "earliest_start",
    "latest_start",
    "end",
    "leave",
    "may_join",
    "remember",
    "forget",
)


class Constraint(Addition):
    """One rule of a shop. A subclass is a frozen attrs class with a `name`.

    It gives its data as `tables`, says when an operation may run in one to three timing functions,
    and finds the `violations` of a finished schedule. A timing function is a static method in
    numba's subset of Python. It gets the tables and the `Placement`, and counts in ticks.

    Its fields are saved in JSON, and are the keys of ``--constraint``. Setups of several
    constraints add up. Of all other times, the strictest counts. The engine asks again until no
    constraint moves the operation, so a constraint knows nothing of the others.

    One with no timing and no `violations` only holds data, such as a cost for each job. A rule or
    an objective reads it from ``instance.constraints``. Such a shop runs as fast as a plain one.
    """

    _noun = "constraint"

    @classmethod
    def example(cls, instance: "Instance", rng: "np.random.Generator") -> Self:
        """Random data that suits the shop, for tests and experiments."""
        return cls()

    @property
    def decimals(self) -> int:
        """The shop's tick is made this fine. By default, every number of the data is a time."""
        try:
            return max(map(decimals_of, map(exact, set(_floats(self.to_data())))), default=0)
        except ValueError as reason:
            raise InputError(f"a number of the constraint {self.name} {reason}") from None

    @property
    def never_shorter(self) -> bool:
        """Whether the plain shop's bounds hold. It is true unless there are loads."""
        return not self.overrides("stages_with_loads")

    def tables(self, instance: "Instance") -> Tables:
        """What the timing functions read: an array, a number, or a tuple of them.

        Each engine asks once, so an array that `remember` writes to must be a new one.
        """
        return ()

    def times(self, instance: "Instance", stage: int, times: Ints) -> Ints:
        """``times[machine, job]`` at a stage, made longer. 0 rules a machine out for a job."""
        return times

    def setups_within(self, instance: "Instance", stage: int) -> Ints | None:
        """``ticks[machine, job]``, or one row for all: the part of a time that counts as setup.

        No plan changes by it. Objectives count it, so it must agree with `busy`.
        """
        return None

    def fixed(self, instance: "Instance") -> tuple[Ints, Ints] | None:
        """``start[job, stage]`` and ``machine[job, stage]`` of work that is settled; else -1.

        The engine places it first. A job's settled operations must be its first ones.
        """
        return None

    def stages_with_loads(self, instance: "Instance") -> Iterable[int]:
        """Where jobs may share a machine. They start and end together, after the longest time."""
        return ()

    def treats_machines_alike(self, instance: "Instance", stage: int) -> bool:
        """Whether any free machine of the stage will do. A search is then much faster there."""
        return not self.constrains

    @staticmethod
    def arrival(tables: Tables, op: Placement) -> int:
        """When the job reaches this machine. It may depend on the job's route and on ``ready``.

        `NEVER` rules the machine out.
        """
        return op.ready

    @staticmethod
    def setup(tables: Tables, op: Placement) -> int:
        """How long the machine needs between ``previous_job`` and this job.

        Give the same in `spans`, for the other constraints' checks.
        """
        return 0

    @staticmethod
    def earliest_setup(tables: Tables, op: Placement) -> int:
        """The setup may not begin before this."""
        return 0

    @staticmethod
    def earliest_start(tables: Tables, op: Placement) -> int:
        """The first time from ``op.start`` on at which the operation may start, or `NEVER`."""
        return op.start

    @staticmethod
    def latest_start(tables: Tables, op: Placement) -> int:
        """If it would start later, the engine delays the job's previous operation."""
        return NEVER

    @staticmethod
    def end(tables: Tables, op: Placement, start: int, work: int) -> int:
        """When work is done that may begin at ``start``: the operation's, or its setup's.

        It may depend on the job, the stage and the machine. A later start never ends earlier.
        """
        return start + work

    @staticmethod
    def leave(tables: Tables, op: Placement) -> int:
        """When the job leaves its previous machine, now that this operation has its start.

        That machine's next operation waits until then.
        """
        return op.ready

    @staticmethod
    def may_join(tables: Tables, op: Placement) -> bool:
        """At a stage with loads: whether the job may share the load of ``previous_job``."""
        return True

    @staticmethod
    def remember(tables: Tables, op: Placement) -> None:
        """Write to the tables what later operations must know.

        The engine may take operations back. So write only to a cell of this operation's own, such
        as ``[op.job, op.stage]``, or else undo the writing in `forget`.
        """

    @staticmethod
    def forget(tables: Tables, op: Placement) -> None:
        """Undo `remember`. The operation that was placed last is taken back first."""

    def ends(self, instance: "Instance", start: Ints, machine: Ints, work: Ints) -> Ints:
        """`end` for whole tables ``[job, stage]``. Override it only to be faster."""
        end, tables, op = start + work, self.tables(instance), Placement()
        for op.job, op.stage in np.argwhere(machine >= 0).tolist():
            cell = op.job, op.stage
            op.machine, op.start, op.time = machine.item(cell), start.item(cell), work.item(cell)
            end[cell] = self.end(tables, op, op.start, op.time)
        return end

    @property
    def constrains(self) -> bool:
        """False if it only holds data: it has no timing and no `violations`."""
        return any(
            map(
                self.overrides,
                (*TIMING_FUNCTIONS, "times", "fixed", "stages_with_loads", "violations"),
            )
        )

    def is_timed_as(self, other: type["Constraint"]) -> bool:
        """Whether it places operations just as that class does, so that its fast paths apply."""
        parts = *TIMING_FUNCTIONS, "tables", "times", "fixed", "stages_with_loads"
        return isinstance(self, other) and all(
            getattr(type(self), each) is getattr(other, each) for each in parts
        )


def timing_functions(constraint: Constraint) -> dict[str, Callable[..., int | None]]:
    """Those that its author wrote, by name."""
    kind = type(constraint)
    return {name: getattr(kind, name) for name in TIMING_FUNCTIONS if constraint.overrides(name)}


def saved_form(addition: Addition) -> dict[str, Json]:
    """The name and the data, as a JSON file holds them."""
    with blaming(addition):
        data = json.dumps(addition.to_data(), default=lambda array: array.tolist())
    return {"name": addition.name, **json.loads(data)}


def _floats(data: object) -> Iterator[float]:
    if isinstance(data, np.ndarray):
        data = np.unique(data).tolist() if data.dtype.kind == "f" else ()
    if isinstance(data, dict):
        data = list(data.values())
    if isinstance(data, list | tuple):
        for each in data:
            yield from () if type(each) is int else _floats(each)
    elif isinstance(data, float | np.floating):
        yield float(data)
