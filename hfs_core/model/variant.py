"""What a variant of the shop is."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self

from hfs_core.errors import HfsError, InputError, PluginError, describe_failure, unknown_name
from hfs_core.model.arrays import Ints
from hfs_core.model.signatures import signature_of


class Span(NamedTuple):
    """A machine's time that belongs to an operation but is not work. Indices and ticks.

    ``kind`` is ``"setup"``, ``"pause"``, ``"blocked"``, or a word of the variant's own.
    """

    kind: str
    job: int
    stage: int
    machine: int
    start: int
    end: int


class Variant:
    """A shop's further data and constraints. A subclass needs a `name`; the rest has defaults.

    Its own data is in the user's unit. The arrays that it gets and gives are in ticks.
    """

    name: ClassVar[str]
    uses_rules: ClassVar[bool] = False
    """Whether `decode` applies the dispatching rule. If not, a user who names one is told."""

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """The variant from its JSON data. By default, the keys go to the constructor."""
        taken = signature_of(cls).parameters
        for key in data:
            if key not in taken:
                raise unknown_name("key", key, taken, f" for the variant {cls.name}")
        for key, each in taken.items():
            if each.default is each.empty and key not in data:
                raise InputError(f"the variant {cls.name} needs a value for {key}")
        return cls(**data)

    def to_data(self) -> dict[str, Any]:
        """What `from_data` needs, as JSON values. By default, the constructor's arguments."""
        return {key: getattr(self, key) for key in signature_of(type(self)).parameters}

    @property
    def decimals(self) -> int:
        """The most decimals of a time in the variant's data. The shop's tick is made that fine."""
        return 0

    def check(self, instance: Any) -> None:
        """Raise `InputError` if the data does not fit the shop."""

    def decode(self, instance: Any, sequence: Ints, rules: Any, seed: int) -> tuple[Ints, Ints]:
        """``start[job, stage]`` and ``machine[job, stage]`` for a sequence, which may be partial.

        A variant that does not override this is decoded as a plain shop.
        """
        raise NotImplementedError

    def ends(self, instance: Any, start: Ints, machine: Ints) -> Ints:
        """When each operation ends. Where ``machine`` is -1, any value will do."""
        return start + instance.times

    def violations(self, schedule: Any) -> Iterable[str]:
        """A line for each broken constraint of the variant's own. The core checks the rest."""
        return ()

    @property
    def never_shorter(self) -> bool:
        """Whether no operation takes less than its ``times``, so that the plain bounds hold."""
        return not self.overrides("ends")

    def lower_bound(self, instance: Any) -> int | None:
        """A cost under ``instance.objective``, as in `Scores.cost`, that no schedule can beat."""
        return None

    def mirror(self, instance: Any) -> "Variant | None":
        """The mirrored shop's variant, if every schedule stays feasible when reflected in time."""
        return None if self.constrains else self

    def machine_names(self, instance: Any) -> Sequence[Sequence[str]] | None:
        """``names[stage][machine]``, if the machines have names."""
        return None

    def families(self, instance: Any, stage: int) -> Sequence[str | None] | None:
        """The name of each job's family at a stage, such as its colour, for tables and charts."""
        return None

    def spans(self, schedule: Any) -> Iterable[Span]:
        """Setups, pauses and the like, for tables and charts."""
        return ()

    def busy(self, schedule: Any) -> tuple[Ints, Ints]:
        """``work[job, stage]`` without pauses, and ``setup[job, stage]``, as `spans` has them."""
        work, setup = schedule.end - schedule.start, 0 * schedule.start
        for kind, job, stage, _, start, end in self.spans(schedule):
            work[job, stage] -= (end - start) * (kind == "pause")
            setup[job, stage] += (end - start) * (kind == "setup")
        return work, setup

    def lags(self, instance: Any) -> Ints:
        """``lags[job, stage]``: how long the job needs after the operation, before it goes on."""
        return 0 * instance.times

    @classmethod
    def replan(cls, instance: Any, plan: Any, now: int, solve: Any) -> Any:
        """A `Schedule` that keeps what a `Timetable` began before ``now``, or None if it cannot.

        ``solve(shop, start)`` runs the user's heuristic on the work that is left. For a plain
        shop, every installed variant is asked.
        """

    def closed(
        self, instance: Any, stage: int, machine: int, begin: int, end: int
    ) -> Iterable[tuple[int, int]]:
        """When a machine cannot work from ``begin`` to ``end``, in order. It may be lazy."""
        return ()

    def open_times(self, instance: Any, end: int) -> list[list[int]]:
        """``open[stage][machine]``: the time before ``end`` that `closed` leaves."""
        return [
            [end - sum(b - a for a, b in self.closed(instance, s, k, 0, end)) for k in range(n)]
            for s, n in enumerate(instance.machines)
        ]

    @property
    def constrains(self) -> bool:
        """False for a variant that only holds data. Such a shop runs wherever a plain one does."""
        return any(map(self.overrides, ("decode", "ends", "violations")))

    @property
    def ignores_rules(self) -> bool:
        return self.overrides("decode") and not self.uses_rules

    def overrides(self, method: str) -> bool:
        return getattr(type(self), method) is not getattr(Variant, method)


@contextlib.contextmanager
def blaming_variant(name: str) -> Iterator[None]:
    try:
        yield
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(f"variant {name} failed: {describe_failure(error)}") from error
