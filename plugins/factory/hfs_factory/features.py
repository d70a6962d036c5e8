"""What a factory's four constraints share: their data by stage, and its tables in ticks."""

import abc
import functools
import weakref
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np

from hfs_core import Constraint, InputError, Instance
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.toolkit import Ints, Json
from hfs_factory import bounds
from hfs_factory.stages import Machine, Stage, read_stage
from hfs_factory.ticks import StageTable, Tables, check_counts, horizon_of, stage_tables
from hfs_factory.values import as_list, as_object

PLAIN_STAGE = read_stage({}, "")


def read_stages(stages: Sequence[Json | Stage], name: str) -> tuple[Stage, ...]:
    return tuple(
        each if isinstance(each, Stage) else read_stage(each, f"{name}, stage {number}")
        for number, each in enumerate(as_list(stages, f'{name}, "stages"'), 1)
    )


class Feature(Constraint, abc.ABC):
    """``stages`` is written as a factory's, with only the keys of this feature."""

    stage_fields: ClassVar[tuple[str, ...]] = ()
    machine_fields: ClassVar[tuple[str, ...]] = ()

    def __init__(self, stages: Sequence[Json | Stage]) -> None:
        whole = read_stages(stages, self.name)
        self.stages = tuple(self.laid_over(PLAIN_STAGE, each) for each in whole)
        # The last shop that was checked, for each tick. Every copy of a shop asks again.
        self._checked: dict[object, tuple[Ints, tuple[object, ...], tuple[StageTable, ...]]] = {}

    def __reduce__(self) -> tuple[type[Self], tuple[tuple[Stage, ...]]]:
        return type(self), (self.stages,)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self.stages)} stages>"

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        whole = read_stages(as_object(data, ["stages"], cls.name).get("stages", ()), cls.name)
        feature = cls(whole)
        for number, (given, own) in enumerate(zip(whole, feature.stages, strict=True), 1):
            if given.to_data() != own.to_data():
                raise InputError(
                    f"{cls.name}, stage {number} holds more than {cls.name}; "
                    "give the rest to its own constraint, or use the variant factory"
                )
        return feature

    def to_data(self) -> dict[str, Json]:
        return {"stages": [each.to_data() for each in self.stages]}

    @classmethod
    def laid_over(cls, base: Stage, own: Stage) -> Stage:
        """The stage ``base``, with this feature as ``own`` has it."""
        changes = {name: getattr(own, name) for name in cls.stage_fields}
        if any(
            getattr(each, name) is not None for each in own.machines for name in cls.machine_fields
        ):
            pairs = zip(
                base.machines or [Machine()] * len(own.machines), own.machines, strict=False
            )
            changes["machines"] = tuple(
                replace(old, **{name: getattr(new, name) for name in cls.machine_fields})
                for old, new in pairs
            )
        return replace(base, **changes)

    @property
    @abc.abstractmethod
    def is_used(self) -> bool:
        """Whether any stage has this feature."""

    @functools.cached_property
    def decimals(self) -> int:
        return max((each.decimals for each in self.stages), default=0)

    def check(self, instance: Instance) -> None:
        features = features_of(instance)
        if [each.name for each in features].count(self.name) > 1:
            raise InputError(f"the shop has {self.name} twice; put them into one")
        if self in features[:1] and all_tables(instance).horizon > MAX_TOTAL_TICKS:
            raise InputError(
                "with the factory's setups, lags and closed hours, a schedule could last longer "
                "than the limit on times; use a larger unit or fewer decimals"
            )

    def lower_bound(self, instance: Instance) -> int | None:
        """The bound is of all four together, so only the first gives it."""
        is_first = self in features_of(instance)[:1]
        return bounds.lower_bound(instance, all_tables(instance)) if is_first else None


def features_of(instance: Instance) -> list[Feature]:
    return [each for each in instance.all_constraints if isinstance(each, Feature)]


def stages_of(instance: Instance) -> list[Stage]:
    """The data of all the shop's features, joined."""
    stages = [PLAIN_STAGE] * instance.n_stages
    for each in features_of(instance):
        check_counts(each.stages, instance, each.name)
        stages = list(map(each.laid_over, stages, each.stages))
    return stages


class _Last:
    """One run asks for a shop's tables many times."""

    tables: tuple[Callable[[], Instance | None], Tables] | None = None


def all_tables(instance: Instance) -> Tables:
    """The features in ticks, whatever other constraints the shop has."""
    if (last := _Last.tables) and last[0]() is instance:
        return last[1]
    features = features_of(instance)
    checked, rest = features[0]._checked if features else {}, (instance.machines, *features[1:])
    known = checked.get(instance.ticks_per_unit)
    if not (known and known[1] == rest and np.array_equal(known[0], instance.times)):
        known = instance.times, rest, stage_tables(stages_of(instance), instance)
        checked[instance.ticks_per_unit] = known
    tables = Tables(known[2], horizon_of(known[2], instance))
    _Last.tables = weakref.ref(instance), tables
    return tables
