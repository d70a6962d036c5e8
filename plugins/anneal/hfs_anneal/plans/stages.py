"""One description of a stage, for plain shops and factories. Only factories need hfs-factory."""

import sys
from typing import Any, NamedTuple

import numpy as np

from hfs_core import Instance, ObjectiveKind
from hfs_core.toolkit import Ints


class StageData(NamedTuple):
    """As in `hfs_factory.StageTable`, but a machine that is always open has the calendar None."""

    times: Ints
    calendars: tuple[Any, ...]
    family: Ints
    first: Ints
    between: Ints
    needs_job: bool
    lags: Ints
    unbroken: bool


def has_plans(instance: Instance) -> bool:
    """Whether this package's search knows the shop's objective and all its constraints."""
    known = not (instance.variant and instance.variant.constrains) or _is_factory(instance)
    return known and instance.objective.kind != ObjectiveKind.PYTHON


def stages_of(instance: Instance) -> tuple[list[StageData], int]:
    """Also gives a time by which every plan ends, if it starts each operation when it can."""
    if _is_factory(instance):
        tables = sys.modules["hfs_factory"].tables(instance)
        return [_of_factory(each) for each in tables.stages], tables.horizon
    zeros, stages = np.zeros(instance.n_jobs, np.int64), []
    for times, machines in zip(instance.times.T, instance.machines, strict=True):
        count = min(machines, instance.n_jobs)
        rows, first = np.broadcast_to(times, (count, len(times))), np.zeros((count, 1), np.int64)
        stages.append(
            StageData(rows, (None,) * count, zeros, first, first[:1], False, zeros, False)
        )
    return stages, int(instance.release.max()) + int(instance.times.sum())


def _is_factory(instance: Instance) -> bool:
    # A subclass may add constraints, and a stranger's variant may have the same name.
    return type(instance.variant) is getattr(sys.modules.get("hfs_factory"), "Factory", None)


def _of_factory(table: Any) -> StageData:
    fields = {name: getattr(table, name) for name in StageData._fields}
    fields["calendars"] = tuple(None if each.always_open else each for each in table.calendars)
    return StageData(**fields)
