"""The arrays in which the kernels read a shop."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hfs_core import EvaluatorUnavailable, Instance
from hfs_core.toolkit import Ints
from hfs_numba.plan_lanes import shop as field
from hfs_numba.plan_lanes.calendar_records import Calendar, calendar_record
from hfs_numba.plan_lanes.shop import NONE, Shop

# A lane that is switched off still works out an end, and sums of a few times must fit too.
_HEADROOM = 8
_SPANS_IN_ALL, _FEWEST_SPANS, _MOST_SPANS = 2**18, 16, 2048


class StageData(Protocol):
    """A stage as `hfs_factory.StageTable` has it. A machine with no calendar may have None."""

    @property
    def times(self) -> Ints: ...
    @property
    def calendars(self) -> Sequence[Calendar | None]: ...
    @property
    def family(self) -> Ints: ...
    @property
    def first(self) -> Ints: ...
    @property
    def between(self) -> Ints: ...
    @property
    def needs_job(self) -> bool: ...
    @property
    def lags(self) -> Ints: ...
    @property
    def unbroken(self) -> bool: ...


class _PlainStage(NamedTuple):
    times: Ints
    calendars: Sequence[None]
    family: Ints
    lags: Ints
    first: Ints
    between: Ints
    needs_job: bool = False
    unbroken: bool = False


def plain_stages(instance: Instance) -> list[StageData]:
    zeros, stages = np.zeros(instance.n_jobs, np.int64), list[StageData]()
    for stage in range(instance.n_stages):
        times = instance.machine_times(stage)[
            : None if instance.is_constrained else instance.n_jobs
        ]
        first = np.zeros((len(times), 1), np.int64)
        stages.append(_PlainStage(times, [None] * len(times), zeros, zeros, first, first[:1]))
    return stages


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

    def joined(self, dtype: type[np.signedinteger]) -> NDArray[np.signedinteger]:
        return np.concatenate(self._parts, dtype=dtype, casting="unsafe")


def shop_arrays(
    stages: Sequence[StageData], release: Ints, horizon: int, lines: tuple[Ints, Ints] | None
) -> Shop:
    """With 32-bit lanes if they hold the times."""
    of_machine, fits = lines or ([[NONE] * len(each.times) for each in stages], release[:0, None])
    longest = horizon + max(map(_longest_setup, stages))
    if _HEADROOM * longest >= 2**62:
        raise EvaluatorUnavailable("the times are too large for 64-bit lanes")
    dtype = np.int32 if _HEADROOM * longest < 2**31 else np.int64
    times, setups, records = _Flat(), _Flat(), _Flat()
    calendars = dict.fromkeys(each for stage in stages for each in _with_breaks(stage))
    spans = int(np.clip(_SPANS_IN_ALL // max(len(calendars), 1), _FEWEST_SPANS, _MOST_SPANS))
    places: dict[Calendar | None, int] = {
        each: records.add(calendar_record(each, records.size, 3 * longest, spans))
        for each in calendars
    }
    rows = np.zeros((len(stages), field.LAGGED + 1), np.int64)
    machines: list[tuple[int, int, int, int]] = []
    for row, stage, line in zip(rows, stages, of_machine, strict=True):
        count, families = stage.first.shape
        alike = bool((stage.times == stage.times[0]).all())
        has_setups = bool(stage.first.any() or stage.between.any())
        row[field.FIRST_MACHINE], row[field.MACHINES] = len(machines), count
        kinds = set(zip(stage.calendars, line, strict=False))
        row[field.POOLED] = alike and not has_setups and len(kinds) == 1
        row[field.SETUPS] = setups.add(stage.between, stage.first) if has_setups else NONE
        row[field.FAMILIES], row[field.NEEDS_JOB] = families, stage.needs_job
        row[field.UNBROKEN], row[field.LAGGED] = stage.unbroken, stage.lags.any()
        for machine, calendar in enumerate(stage.calendars):
            if not (machine and alike):
                times_at = times.add(stage.times[machine])
            first_at = (families + machine) * families
            machines.append((times_at, places.get(calendar, NONE), first_at, line[machine]))
    return Shop(
        rows,
        np.array(machines, np.int64).T.copy(),
        times.joined(dtype),
        setups.joined(dtype),
        records.joined(np.int64),
        np.array([stage.family for stage in stages], dtype),
        np.array([stage.lags for stage in stages], dtype),
        release.astype(dtype),
        np.ascontiguousarray(fits, dtype),
    )


def _with_breaks(stage: StageData) -> list[Calendar]:
    return [each for each in dict.fromkeys(stage.calendars) if each and not each.always_open]


def _longest_setup(stage: StageData) -> int:
    """With its pauses. The horizon leaves out a setup for a job that the machine cannot run."""
    setup = int(max(stage.first.max(), stage.between.max()))
    paused = ((setup // int(c.open_work[-1]) + 1) * c.period for c in _with_breaks(stage))
    return max([setup, *paused])
