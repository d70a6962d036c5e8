"""The variant, which joins the factory's data to the core's hooks."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from hfs_core import InputError, Instance, Schedule, Span, StageRules, Timetable, Variant
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.toolkit import Ints
from hfs_factory import bounds, checking, decoding, replanning, timeline
from hfs_factory.stages import Stage, read_stage
from hfs_factory.ticks import StageTable, Tables, horizon_of, stage_tables
from hfs_factory.values import as_list, as_object

_PLAIN_STAGE = read_stage({}, "")


class Factory(Variant):
    """Setups, machines that differ, lags, shifts and downtime.

    ``stages`` has an object for each stage, as in a JSON shop. `FactoryBuilder` goes by names.
    """

    name = "factory"
    uses_rules = True

    def __init__(self, stages: Sequence[Any] = ()) -> None:
        self._stages = tuple(
            each if isinstance(each, Stage) else read_stage(each, f"factory, stage {number}")
            for number, each in enumerate(as_list(stages, 'factory, "stages"'), 1)
        )
        # By ticks per unit, the last shop that was checked. Every copy of a shop asks again.
        self._checked: dict[int, tuple[Ints, tuple[int, ...], tuple[StageTable, ...]]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._stages,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factory) and (self is other or self._meaning() == other._meaning())

    def _meaning(self) -> list[dict[str, Any]]:
        """Its data, whatever numbers its named families have."""
        stages = [each.with_families_sorted().to_data() for each in self._stages]
        return stages if any(stages) else []

    def __hash__(self) -> int:
        return hash(self.decimals)

    def __repr__(self) -> str:
        return f"<Factory: {len(self._stages)} stages>"

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        return cls(**as_object(data, ["stages"], "factory"))

    def to_data(self) -> dict[str, Any]:
        stages = [each.to_data() for each in self._stages]
        return {"stages": stages} if any(stages) else {}

    @functools.cached_property
    def decimals(self) -> int:
        return max((each.decimals for each in self._stages), default=0)

    @property
    def never_shorter(self) -> bool:
        return True

    def check(self, instance: Instance) -> None:
        if self._tables(instance).horizon > MAX_TOTAL_TICKS:
            raise InputError(
                "with the factory's setups, lags and closed hours, a schedule could last longer "
                "than the limit on times; use a larger unit or fewer decimals"
            )

    def decode(
        self, instance: Instance, sequence: Ints, rules: StageRules, seed: int
    ) -> tuple[Ints, Ints]:
        return decoding.decode(instance, self._tables(instance), sequence, rules, seed)

    def ends(self, instance: Instance, start: Ints, machine: Ints) -> Ints:
        return timeline.ends(instance, self._tables(instance), start, machine)

    def violations(self, schedule: Schedule) -> Iterable[str]:
        return checking.violations(schedule, self._stages)

    def lower_bound(self, instance: Instance) -> int | None:
        return bounds.lower_bound(instance, self._tables(instance))

    def machine_names(self, instance: Instance) -> list[list[str]]:
        stages = zip(instance.stages, instance.machines, self._stages_of(instance), strict=True)
        return [
            [each.name or f"{name} {k}" for k, each in enumerate(stage.each_machine(count), 1)]
            for name, count, stage in stages
        ]

    def families(self, instance: Instance, stage: int) -> list[str | None] | None:
        setups = self._stages_of(instance)[stage].setups
        if setups is None or not setups.names:
            return None
        return [setups.names[family] if family >= 0 else None for family in setups.family.tolist()]

    def spans(self, schedule: Schedule) -> list[Span]:
        return timeline.spans(schedule, self._tables(schedule.instance))

    def busy(self, schedule: Schedule) -> tuple[Ints, Ints]:
        return timeline.busy(schedule, self._tables(schedule.instance))

    def lags(self, instance: Instance) -> Ints:
        return np.column_stack([each.lags for each in self._tables(instance).stages])

    @classmethod
    def replan(cls, instance: Instance, plan: Timetable, now: int, solve: Any) -> Schedule:
        return replanning.replan(instance, tables, cls, plan, now, solve)

    def closed(
        self, instance: Instance, stage: int, machine: int, begin: int, end: int
    ) -> Iterable[tuple[int, int]]:
        return self._tables(instance).stages[stage].calendars[machine].breaks(int(begin), int(end))

    def open_times(self, instance: Instance, end: int) -> list[list[int]]:
        stages = self._tables(instance).stages
        return [[int(each.worked(end)) for each in table.calendars] for table in stages]

    def _stages_of(self, instance: Instance) -> tuple[Stage, ...]:
        return self._stages or (_PLAIN_STAGE,) * instance.n_stages

    def _tables(self, instance: Instance) -> Tables:
        known = self._checked.get(instance.ticks_per_unit)
        if not (
            known and known[1] == instance.machines and np.array_equal(known[0], instance.times)
        ):
            stages = stage_tables(self._stages_of(instance), instance)
            known = instance.times, instance.machines, stages
            self._checked[instance.ticks_per_unit] = known
        return Tables(known[2], horizon_of(known[2], instance))


_NO_FEATURES = Factory()


def tables(instance: Instance) -> Tables:
    """The shop in ticks, for searches and solvers. It is cached, so do not change it.

    A plain shop counts as a factory with no features.
    """
    variant = instance.variant
    if isinstance(variant, Factory):
        return variant._tables(instance)
    if variant and variant.constrains:
        raise InputError(f"the shop has the variant {variant.name}, so it is not a factory")
    return _NO_FEATURES._tables(instance)


def earliest_completions(instance: Instance) -> Ints:
    """When each job would be complete if it were alone in the shop, in ticks."""
    arrival = instance.release
    for table in tables(instance).stages:
        _, arrival = bounds.pass_alone(table, arrival, table.first[:, table.family])
    return arrival
