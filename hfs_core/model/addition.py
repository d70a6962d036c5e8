"""What constraints and variants share: their data, their check, and what they show."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np

from hfs_core.errors import HfsError, InputError, PluginError, describe_failure, unknown_name
from hfs_core.model.arrays import Ints, Json
from hfs_core.model.signatures import signature_of

if TYPE_CHECKING:
    from hfs_core.model.instance import Instance
    from hfs_core.model.schedule import Schedule


class Span(NamedTuple):
    """A machine's time that belongs to an operation but is not work. Indices and ticks.

    ``kind`` is ``"setup"``, ``"pause"``, ``"blocked"``, or a word of the constraint's own.
    """

    kind: str
    job: int
    stage: int
    machine: int
    start: int
    end: int


class Resource(NamedTuple):
    """Something that jobs share, such as a crew or a buffer, and its use in one schedule.

    Each of ``uses`` takes one of its ``size`` units. A use on no machine has the machine -1.
    A chart shows it above the stage ``before``, or else under all stages.
    """

    name: str
    size: int
    uses: Sequence[Span]
    before: int | None = None

    def levels(self) -> Ints:
        """Rows of start, end and the units in use, from the first use to the last."""
        times = np.array([(use.start, use.end) for use in self.uses], np.int64).reshape(-1, 2)
        edges = np.unique(times)
        begun, ended = (np.searchsorted(np.sort(side), edges[:-1], "right") for side in times.T)
        return np.column_stack((edges[:-1], edges[1:], begun - ended))

    def most_in_use(self) -> int:
        return int(self.levels()[:, 2].max(initial=0))

    def full(self) -> Ints:
        """Rows of start and end: when no unit is free."""
        levels = self.levels()
        return levels[levels[:, 2] >= self.size, :2]


class Addition:
    """Something that a shop has beyond its times: a `Constraint` or a `Variant`.

    Its own data is in the user's unit. The arrays that it gets and gives are in ticks.
    """

    name: ClassVar[str]
    _noun: ClassVar[str]

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        """The object from its JSON data. By default, the keys go to the constructor."""
        taken = signature_of(cls).parameters
        for key in data:
            if key not in taken:
                raise unknown_name("key", key, taken, f" for the {cls._noun} {cls.name}")
        for key, each in taken.items():
            if each.default is each.empty and key not in data:
                raise InputError(f"the {cls._noun} {cls.name} needs a value for {key}")
        return cls(**data)

    def to_data(self) -> dict[str, Json]:
        """What `from_data` needs, as JSON values. By default, the constructor's arguments."""
        return {key: getattr(self, key) for key in signature_of(type(self)).parameters}

    @property
    def decimals(self) -> int:
        """The most decimals of a time in the data. The shop's tick is made that fine."""
        return 0

    def check(self, instance: "Instance") -> None:
        """Raise `InputError` if the data does not fit the shop, or leaves it no plan."""

    def violations(self, schedule: "Schedule") -> Iterable[str]:
        """A line for each place where the schedule breaks this rule. The core checks the rest."""
        return ()

    @property
    def constrains(self) -> bool:
        """False if it only holds data. Such a shop runs wherever a plain one does."""
        return self.overrides("violations")

    @property
    def never_shorter(self) -> bool:
        """Whether no operation takes less than its ``times``, so that the plain bounds hold."""
        return True

    def lower_bound(self, instance: "Instance") -> int | None:
        """A cost under ``instance.objective``, as in `Scores.cost`, that no schedule can beat."""
        return None

    def mirror(self, instance: "Instance") -> Self | None:
        """What the mirrored shop has in its place, if every schedule can be reflected in time."""
        return None if self.constrains else self

    def machine_names(self, instance: "Instance") -> Sequence[Sequence[str]] | None:
        """``names[stage][machine]``, if the machines have names."""
        return None

    def machine_lines(self, instance: "Instance") -> Sequence[Sequence[str | None]] | None:
        """``lines[stage][machine]``: the line or the site that a machine belongs to, if any."""
        return None

    def families(self, instance: "Instance", stage: int) -> Sequence[str | None] | None:
        """The name of each job's family at a stage, such as its colour, for tables and charts."""
        return None

    def spans(self, schedule: "Schedule") -> Iterable[Span]:
        """Setups, pauses and the like, for tables and charts."""
        return ()

    def shared_resources(self, schedule: "Schedule") -> Iterable[Resource]:
        """Its crews, buffers and the like, for tables and charts."""
        return ()

    def wait_reasons(self, schedule: "Schedule") -> Iterable[Span]:
        """When this rule keeps a job waiting for a machine. Job -1 is every job that waits for it.

        ``kind`` is words that follow a length of time, such as ``"waiting for the crane"``.
        Only the part of a span counts in which the job does wait, and it counts once.
        """
        return ()

    def busy(self, schedule: "Schedule") -> tuple[Ints, Ints]:
        """``work[job, stage]`` without pauses, and ``setup[job, stage]``, as `spans` has them."""
        work, setup = schedule.end - schedule.start, 0 * schedule.start
        for kind, job, stage, _, start, end in self.spans(schedule):
            work[job, stage] -= (end - start) * (kind == "pause")
            setup[job, stage] += (end - start) * (kind == "setup")
        return work, setup

    def lags(self, instance: "Instance") -> Ints:
        """``lags[job, stage]``: the least time from the operation's end to the job's next start."""
        return 0 * instance.times

    def closed(
        self, instance: "Instance", stage: int, machine: int, begin: int, end: int
    ) -> Iterable[tuple[int, int]]:
        """When a machine cannot work from ``begin`` to ``end``, in order. It may be lazy."""
        return ()

    def downtime(self, instance: "Instance", stage: int, machine: int) -> Iterable[tuple[int, int]]:
        """The stops that do not repeat, such as a repair. Charts mark that part of `closed`."""
        return ()

    def open_times(self, instance: "Instance", end: int) -> list[list[int]]:
        """``open[stage][machine]``: the time before ``end`` that `closed` leaves."""
        return [
            [end - sum(b - a for a, b in self.closed(instance, s, k, 0, end)) for k in range(n)]
            for s, n in enumerate(instance.machines)
        ]

    def overrides(self, method: str) -> bool:
        """Whether a plugin's class has its own version of a method."""
        owner = next(each for each in type(self).__mro__ if method in vars(each))
        return not owner.__module__.startswith("hfs_core.model.")


def title_of(addition: Addition | type[Addition]) -> str:
    """Such as ``constraint no_wait``."""
    return f"{addition._noun} {addition.name}"


@contextlib.contextmanager
def blaming(addition: Addition | type[Addition]) -> Iterator[None]:
    try:
        yield
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(f"{title_of(addition)} failed: {describe_failure(error)}") from error
