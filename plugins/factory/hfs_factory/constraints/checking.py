"""What the four checks share. They read the user's own data, and nothing of the timing."""

from collections.abc import Iterator
from typing import NamedTuple, SupportsIndex
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from hfs_core import Instance, Schedule
from hfs_core.toolkit import Ints
from hfs_factory.features import stages_of
from hfs_factory.stages import Hours, Machine, Stage


class Run(NamedTuple):
    """The operations of one machine, in order of start. The arrays are in ticks."""

    shop: Instance
    at: tuple[int, int]  # the numbers of the stage and the machine
    place: str
    stage: Stage
    machine: Machine
    has_loads: bool
    jobs: Ints
    start: Ints
    end: Ints
    needed: Ints
    lag: Ints
    arrival: Ints
    worked: Ints  # the machine's working time by each start, start + 1, end and arrival

    def fault(self, rule: str, index: SupportsIndex, detail: str) -> str:
        return f"{rule}: {self.shop.jobs[self.jobs[index]]} at {self.place} {detail}"

    def starts(self, index: SupportsIndex) -> str:
        return f"starts at {self.when(self.start[index])}"

    def when(self, tick: int) -> str:
        return self.shop.format_tick(tick)

    def length(self, ticks: int) -> str:
        return self.shop.format_ticks(ticks)


_known: WeakKeyDictionary[Schedule, list[Run]] = WeakKeyDictionary()


def runs_of(schedule: Schedule) -> list[Run]:
    """All four checks ask for them."""
    if schedule not in _known:
        _known[schedule] = list(_runs(schedule))
    return _known[schedule]


def _runs(schedule: Schedule) -> Iterator[Run]:
    shop, start, end = schedule.instance, schedule.start, schedule.end
    arrival, lag, scale = shop.release, np.zeros(shop.n_jobs, np.int64), shop.ticks_per_unit
    for number, stage in enumerate(stages_of(shop)):
        by_start, times = np.argsort(start[:, number], kind="stable"), shop.times[:, number]
        for index, machine in enumerate(stage.each_machine(shop.machines[number])):
            if len(jobs := by_start[schedule.machine[by_start, number] == index]):
                needed = times if machine.times is None else in_ticks(machine.times, scale)
                columns = [each[jobs] for each in (start[:, number], end[:, number], needed, lag)]
                moments = np.array([columns[0], columns[0] + 1, columns[1], arrival[jobs]])
                columns += [moments[3], _working_time(machine.hours or Hours(), scale, moments)]
                place = f"{shop.stages[number]} on {shop.machine_names[number][index]}"
                has_loads = number in shop.stages_with_loads
                yield Run(shop, (number, index), place, stage, machine, has_loads, jobs, *columns)
        lag = np.where(times > 0, 0 if stage.lags is None else in_ticks(stage.lags, scale), lag)
        arrival = np.where(times > 0, end[:, number] + lag, arrival)


def in_ticks(times: ArrayLike, scale: int) -> Ints:
    return np.rint(np.asarray(times) * scale).astype(np.int64)


def _working_time(hours: Hours, scale: int, moments: Ints) -> Ints:
    """How long the machine has worked by each moment."""

    def in_shifts(times: Ints) -> Ints:
        if not hours.period:
            return times
        period, spans = in_ticks(hours.period, scale), in_ticks(hours.open, scale)
        return times // period * _covered(spans, period) + _covered(spans, times % period)

    def with_overtime(times: Ints) -> Ints:
        total = in_shifts(times)
        if not hours.extra:
            return total
        extra = in_ticks(hours.extra, scale)
        return total + _covered(extra, times) - _covered(in_shifts(extra), total)

    total = with_overtime(moments)
    if hours.closed:
        total = total - _covered(with_overtime(in_ticks(hours.closed, scale)), total)
    return total


def _covered(spans: Ints, times: Ints) -> Ints:
    """How much of the sorted spans lies before each time. Floats are exact at these sizes."""
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.column_stack((lengths.cumsum() - lengths, lengths.cumsum()))
    return np.rint(np.interp(times, spans.ravel(), totals.ravel())).astype(np.int64)
