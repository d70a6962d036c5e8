"""A factory in whole ticks, checked against its shop: what decoders and searches read."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hfs_core import InputError, Instance
from hfs_core.toolkit import Ints
from hfs_factory.calendars import FOREVER, Calendar
from hfs_factory.stages import Hours, Machine, Stage
from hfs_factory.values import in_ticks


@dataclass(frozen=True, eq=False)
class StageTable:
    """One stage, in ticks. Every field is filled: without setups, there is one family with none.

    Attributes
    ----------
    times
        ``times[machine, job]``. It is 0 where the job skips the stage, where the machine cannot
        run it, and where it is unbroken and fits in no span of that machine.
    calendars
        One for each machine. Equal calendars are the same object, in all stages.
    family, first, between
        ``family[job]``, ``first[machine, family]`` and ``between[from, to]``.
    lags
        ``lags[job]``. It is 0 where the job skips the stage, and after its last operation.
    """

    times: Ints
    calendars: tuple[Calendar, ...]
    family: Ints
    first: Ints
    between: Ints
    needs_job: bool
    lags: Ints
    unbroken: bool

    def place(self, job: int, machine: int, arrival: int, free: int, setup: int) -> tuple[int, int]:
        """The earliest start and end of a job, on a machine that is free from ``free``."""
        calendar, time = self.calendars[machine], self.times.item(machine, job)
        arrival, free = calendar.worked(arrival), calendar.worked(free)
        work = max(arrival, free) + setup if self.needs_job else max(arrival, free + setup)
        if self.unbroken:
            work = calendar.first_fit(work, time)
        return calendar.moment(work), calendar.moment(work + time - 1) + 1

    def setup(self, machine: int, previous: int, job: int) -> int:
        """The setup between two jobs. ``previous`` is -1 for the machine's first job."""
        if previous < 0:
            return self.first.item(machine, self.family.item(job))
        return self.between.item(self.family.item(previous), self.family.item(job))

    @functools.cached_property
    def longest_stay(self) -> int:
        """The most time that the stage needs once all jobs are there, and downtime is over."""
        setups = np.maximum(self.between.max(axis=0), self.first.max(axis=0))[self.family]
        stays = []
        for times, calendar in zip(self.times, self.calendars, strict=True):
            work = sum((times + setups)[times > 0].tolist())
            periods = -(-work // int(calendar.open_work[-1]))
            if self.unbroken and calendar.has_shifts:
                periods += 2 * int(np.count_nonzero(times))
            stays.append(periods * calendar.period)
        return max(stays) + int(self.lags.max())


class Tables(NamedTuple):
    """A factory shop in ticks. No schedule without needless waiting ends after ``horizon``."""

    stages: tuple[StageTable, ...]
    horizon: int


def horizon_of(stages: Sequence[StageTable], instance: Instance) -> int:
    downtime = [each.closed[-1, 1] for s in stages for each in s.calendars if len(each.closed)]
    return int(max([instance.release.max(), *downtime])) + sum(s.longest_stay for s in stages)


def check_counts(stages: Sequence[Stage], shop: Instance, name: str) -> None:
    """Refuse data for another number of stages, or of machines."""
    if len(stages) != shop.n_stages:
        raise InputError(
            f'{name}, "stages" needs an entry for each of the shop\'s {shop.n_stages} stages, '
            f"not {len(stages)}; {{}} is a plain stage"
        )
    for stage, label, count in zip(stages, shop.stages, shop.machines, strict=True):
        if stage.machines and len(stage.machines) != count:
            raise InputError(
                f'{name}, stage {label}: "machines" lists {len(stage.machines)}, '
                f"but the shop has {count} there"
            )


def stage_tables(stages: Sequence[Stage], instance: Instance) -> tuple[StageTable, ...]:
    """Raises `InputError` if the stages do not fit the shop."""
    calendar = functools.cache(lambda hours: hours.in_ticks(instance.ticks_per_unit))
    return tuple(_table(stage, number, instance, calendar) for number, stage in enumerate(stages))


def _table(
    stage: Stage, number: int, shop: Instance, calendar: Callable[[Hours | None], Calendar]
) -> StageTable:
    place, count = f"factory, stage {shop.stages[number]}", shop.machines[number]
    machines, visits = stage.each_machine(count), shop.times[:, number] > 0
    calendars = tuple(calendar(each.hours) for each in machines)
    times = _machine_times(machines, number, shop, place)
    if stage.unbroken:
        longest = np.array([[each.longest] for each in calendars])
        fitting = np.where(times <= longest, times, 0)
        if (wrong := visits & ~fitting.any(axis=0)).any():
            job = int(wrong.argmax())
            machine = int(np.where(times[:, job] > 0, times[:, job] - longest.T, FOREVER).argmin())
            raise InputError(
                f"{place}: job {shop.jobs[job]} is unbroken and fits in no open span: it takes "
                f"{_show(shop, times[machine, job])} on {shop.machine_names[number][machine]}, "
                f"whose longest span is {_show(shop, longest[machine, 0])}"
            )
        times = fitting
    lags = family = np.zeros(shop.n_jobs, np.int64)
    first, between = np.zeros((count, 1), np.int64), np.zeros((1, 1), np.int64)
    if stage.lags is not None:
        lags = in_ticks(_by_job(stage.lags, shop, f'{place}, "lags"'), shop.ticks_per_unit)
        lags = lags * (visits & shop.times[:, number + 1 :].any(axis=1))
    if stage.setups:
        family = _by_job(stage.setups.family, shop, f'{place}, "setups", "family"')
        if (wrong := visits & (family < 0)).any():
            raise InputError(f"{place}: job {shop.jobs[wrong.argmax()]} has no family")
        family = np.maximum(family, 0)
        first = np.array([in_ticks(each.first, shop.ticks_per_unit) for each in machines])
        between = in_ticks(stage.setups.between, shop.ticks_per_unit)
    for array in times, family, first, between, lags:
        array.flags.writeable = False
    needs_job = bool(stage.setups and stage.setups.needs_job)
    return StageTable(times, calendars, family, first, between, needs_job, lags, stage.unbroken)


def _machine_times(machines: list[Machine], number: int, shop: Instance, place: str) -> Ints:
    stated = shop.times[:, number]
    times = np.tile(stated, (len(machines), 1))
    for machine, each in enumerate(machines):
        if each.times is not None:
            where = f"{place}, machine {shop.machine_names[number][machine]}"
            own = _by_job(each.times, shop, f'{where}, "times"')
            times[machine] = in_ticks(own, shop.ticks_per_unit)
            if (wrong := (own == 0) & (stated > 0)).any():
                raise InputError(
                    f"{where}: job {shop.jobs[wrong.argmax()]} has the time 0; "
                    "write null if the machine cannot run it"
                )
    shortest = np.where(times > 0, times, FOREVER).min(axis=0) % FOREVER
    if (wrong := shortest != stated).any():
        job = int(wrong.argmax())
        if not shortest[job]:
            raise InputError(
                f"{place}: no machine can run job {shop.jobs[job]}; "
                "give it a time on one, or the time 0 in the shop to skip the stage"
            )
        raise InputError(
            f'{place}: job {shop.jobs[job]} has {_show(shop, stated[job])} in the shop\'s "times", '
            f"but that must be the shortest of its machines' times, {_show(shop, shortest[job])}"
        )
    return np.maximum(times, 0)


def _by_job(row: Any, shop: Instance, place: str) -> Any:
    if len(row) != shop.n_jobs:
        raise InputError(f"{place} needs an entry for each of {shop.n_jobs} jobs, not {len(row)}")
    return row


def _show(shop: Instance, ticks: Any) -> str:
    return shop.format_time(shop.to_units(ticks))
