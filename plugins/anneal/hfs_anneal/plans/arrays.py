"""The arrays in which the kernels read a shop."""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels import shop as field
from hfs_anneal.kernels.shop import NONE, Shop
from hfs_anneal.plans.calendar_records import calendar_record
from hfs_anneal.plans.stages import StageData, stages_of
from hfs_core import Costing
from hfs_core.toolkit import Ints

# A lane that is switched off still works out an end, and sums of a few times must fit too.
_HEADROOM = 8
_SPANS_IN_ALL, _FEWEST_SPANS, _MOST_SPANS = 2**18, 16, 2048


class Arrays(NamedTuple):
    """Workers share these. No plan ends after the ``horizon``, so no ``target`` is later."""

    shop: Shop
    target: Ints
    horizon: int


class _Flat:
    """Arrays end to end."""

    def __init__(self) -> None:
        self._parts: list[Ints] = [np.zeros(1, np.int64)]
        self.size = 1

    def add(self, *arrays: Ints) -> int:
        """Gives the place of the first."""
        at = self.size
        self._parts += [each.ravel() for each in arrays]
        self.size += sum(each.size for each in arrays)
        return at

    def joined(self, dtype: Any) -> Any:
        return np.concatenate(self._parts, dtype=dtype, casting="unsafe")


def shop_arrays(costing: Costing) -> Arrays | None:
    """With 32-bit lanes if they hold the times. None if not even 64 bits do."""
    stages, horizon = stages_of(costing.instance)
    target = np.minimum(costing.target, horizon)
    longest = horizon + max(map(_longest_setup, stages)) - min(int(target.min()), 0)
    if _HEADROOM * longest >= 2**62:
        return None
    dtype = np.int32 if _HEADROOM * longest < 2**31 else np.int64
    times, setups, records = _Flat(), _Flat(), _Flat()
    calendars = dict.fromkeys(each for stage in stages for each in stage.calendars if each)
    spans = int(np.clip(_SPANS_IN_ALL // max(len(calendars), 1), _FEWEST_SPANS, _MOST_SPANS))
    places = {
        each: records.add(calendar_record(each, records.size, 3 * longest, spans))
        for each in calendars
    }
    rows = np.zeros((len(stages), field.LAGGED + 1), np.int64)
    machines: list[tuple[int, int, int]] = []
    for row, stage in zip(rows, stages, strict=True):
        count, families = stage.first.shape
        alike = bool((stage.times == stage.times[0]).all())
        has_setups = bool(stage.first.any() or stage.between.any())
        row[field.FIRST_MACHINE], row[field.MACHINES] = len(machines), count
        row[field.POOLED] = alike and not has_setups and len(set(stage.calendars)) == 1
        row[field.SETUPS] = setups.add(stage.between, stage.first) if has_setups else NONE
        row[field.FAMILIES], row[field.NEEDS_JOB] = families, stage.needs_job
        row[field.UNBROKEN], row[field.LAGGED] = stage.unbroken, stage.lags.any()
        for machine, calendar in enumerate(stage.calendars):
            if not (machine and alike):
                times_at = times.add(stage.times[machine])
            machines.append((times_at, places.get(calendar, NONE), (families + machine) * families))
    shop = Shop(
        rows,
        np.array(machines, np.int64).T.copy(),
        times.joined(dtype),
        setups.joined(dtype),
        records.joined(np.int64),
        np.array([stage.family for stage in stages], dtype),
        np.array([stage.lags for stage in stages], dtype),
        costing.instance.release.astype(dtype),
    )
    return Arrays(shop, target, horizon)


def _longest_setup(stage: StageData) -> int:
    """With its pauses. The horizon leaves out a setup for a job that the machine cannot run."""
    setup = int(max(stage.first.max(), stage.between.max()))
    paused = ((setup // int(c.open_work[-1]) + 1) * c.period for c in set(stage.calendars) if c)
    return max([setup, *paused])
