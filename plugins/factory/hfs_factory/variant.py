"""The variant ``factory``: the four features under one name, and the names of the machines."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Self

import attrs

from hfs_core import InputError, Instance, Schedule, Span, Timetable
from hfs_core.toolkit import Ints, Json, VariantOfConstraints, replanned
from hfs_factory import bounds
from hfs_factory.constraints.lags import Lags
from hfs_factory.constraints.machine_times import MachineTimes
from hfs_factory.constraints.setups import Setups
from hfs_factory.constraints.working_hours import Calendars
from hfs_factory.features import PLAIN_STAGE, Feature, all_tables, features_of, read_stages
from hfs_factory.stages import Stage
from hfs_factory.ticks import Tables, check_counts
from hfs_factory.values import as_object
from hfs_factory.work_left import work_left

FEATURES: tuple[type[Feature], ...] = MachineTimes, Setups, Lags, Calendars


class Factory(VariantOfConstraints):
    """Setups, machines that differ, lags, shifts and downtime.

    ``stages`` has an object for each stage, as in a JSON shop. `FactoryBuilder` goes by names.

    Every key is optional, and ``null`` means that a machine cannot run the job. This is the
    ``variant`` of a JSON shop with two jobs, and with two machines and then one:

        {"name": "factory", "stages": [
          {"machines": [{"name": "Robot", "times": [20, null]},
                        {"name": "Bench", "times": [50, 35], "calendar": {"closed": [[0, 60]]}}],
           "lags": [10, 10]},
          {"calendar": {"period": 1440, "open": [[0, 480]], "extra": [[480, 600]]},
           "unbroken": true,
           "setups": {"names": ["red", "grey"], "family": [0, 1], "first": [5, 5],
                      "between": [[0, 25], [10, 0]], "needs_job": true}}]}
    """

    name = "factory"
    uses_rules = True

    def __init__(self, stages: Sequence[Json | Stage] = ()) -> None:
        self._stages = read_stages(stages, "factory")
        features = (kind(self._stages) for kind in FEATURES)
        self._features = tuple(each for each in features if each.is_used)

    def __reduce__(self) -> tuple[type[Self], tuple[tuple[Stage, ...]]]:
        return type(self), (self._stages,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factory) and (self is other or self._meaning() == other._meaning())

    def _meaning(self) -> list[dict[str, Json]]:
        """Its data, whatever numbers its named families have."""
        stages = [each.with_families_sorted().to_data() for each in self._stages]
        return stages if any(stages) else []

    def __hash__(self) -> int:
        return hash(self.decimals)

    def __repr__(self) -> str:
        return f"<Factory: {len(self._stages)} stages>"

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        return cls(**as_object(data, ["stages"], "factory"))

    def to_data(self) -> dict[str, Json]:
        stages = [each.to_data() for each in self._stages]
        return {"stages": stages} if any(stages) else {}

    @functools.cached_property
    def decimals(self) -> int:
        return max((each.decimals for each in self._stages), default=0)

    def as_constraints(self) -> tuple[Feature, ...]:
        return self._features

    def check(self, instance: Instance) -> None:
        if self._stages:
            check_counts(self._stages, instance, "factory")
        super().check(instance)

    def spans(self, schedule: Schedule) -> list[Span]:
        return sorted(
            super().spans(schedule), key=lambda span: (span.stage, span.machine, span.start)
        )

    def lower_bound(self, instance: Instance) -> int | None:
        return bounds.lower_bound(instance, all_tables(instance))

    def machine_names(self, instance: Instance) -> list[list[str]]:
        own = self._stages or (PLAIN_STAGE,) * instance.n_stages
        return [
            [each.name or f"{name} {k}" for k, each in enumerate(stage.each_machine(count), 1)]
            for name, count, stage in zip(instance.stages, instance.machines, own, strict=True)
        ]

    @classmethod
    def replan(
        cls,
        instance: Instance,
        plan: Timetable,
        now: int,
        solve: Callable[[Instance, Schedule | None], Schedule],
    ) -> Schedule:
        rest = functools.partial(work_left, Factory) if only_features(instance) else None
        shop, own = instance, instance.variant
        if isinstance(own, Factory) and own.decodes_itself:
            shop = attrs.evolve(instance, variant=Factory(own._stages))
        return attrs.evolve(replanned(shop, plan, now, solve, rest), instance=instance)


def only_features(instance: Instance) -> bool:
    """Whether the four features, as they are written here, are all the shop's constraints."""
    return all(any(map(each.is_timed_as, FEATURES)) for each in instance.all_constraints)


def tables(instance: Instance, *, whole: bool = True) -> Tables:
    """The shop in ticks, for searches and solvers. It is cached, so do not change it.

    A plain shop counts as a factory with no features. A shop with other constraints is refused,
    since the tables cannot hold them, unless ``whole`` is false.
    """
    variant, features = instance.variant, features_of(instance)
    if whole and variant and variant.constrains and not isinstance(variant, Factory):
        raise InputError(f"the shop has the variant {variant.name}, so it is not a factory")
    if whole and (others := [each for each in instance.all_constraints if each not in features]):
        raise InputError(f"the shop has the constraint {others[0].name}, beyond a factory's tables")
    return all_tables(instance)


def earliest_completions(instance: Instance) -> Ints:
    """When each job would be complete if it were alone in the factory, in ticks."""
    arrival = instance.release
    for table in all_tables(instance).stages:
        _, arrival = bounds.pass_alone(table, arrival, table.first[:, table.family])
    return arrival
