"""Staying near an old plan: mending it in small steps, and taking a new plan back towards it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_core import Instance, Schedule
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_factory.so_far import SoFar
from hfs_factory.ticks import Tables
from hfs_factory.wishes import ANY_MACHINE, Wishes, in_gaps, timed

# Each try times all the work that is left. This many operations take about a second.
_MOST_OPERATIONS_TIMED = 100_000
# At how many times a job is tried, from now until its own start.
_TURNS = 6


class _Try(NamedTuple):
    """The lowest ``rank`` is the best: by cost, then by moves, then by changes of machine."""

    rank: tuple[Any, ...]
    wishes: Wishes
    schedule: Schedule


class Mending:
    def __init__(self, instance: Instance, shop: Tables, old: SoFar) -> None:
        self._instance, self._shop, self._old = instance, shop, old
        self._to_do = (instance.times > 0) & ~old.kept
        self._is_new = self._to_do & (old.machine < 0)
        self._most_tries = max(_MOST_OPERATIONS_TIMED // max(1, int(self._to_do.sum())), 2)

    def moved(self, schedule: Schedule) -> NDArray[np.bool_]:
        old = self._old
        differs = (schedule.start != old.start) | (schedule.machine != old.machine)
        return np.asarray((old.machine >= 0) & differs)

    def mended(self) -> Schedule:
        """The old plan with new jobs last. New and delayed jobs then try other places, in turn."""
        old, tries = self._old, self._most_tries
        best = self._try(Wishes(np.where(self._is_new, MAX_TOTAL_TICKS, old.start), old.machine))
        if (delayed := self.moved(best.schedule)).any():
            best = self._better(best, best.wishes.but(delayed, old.start[delayed], ANY_MACHINE))
        while True:
            before = best
            for job in self._troubled(best.schedule):
                for wishes in self._other_places(best, job):
                    if (tries := tries - 1) < 0:
                        return best.schedule
                    best = self._better(best, wishes)
            if best is before:
                return best.schedule

    def moved_back(self, schedule: Schedule) -> Schedule:
        """Put work back where it was planned, if that costs nothing."""
        old, tries, best = self._old, self._most_tries, self._try(Wishes.of(schedule))
        while True:
            before = best
            for cells in self._groups(best.schedule):
                back = np.zeros_like(old.kept)
                back[cells] = self.moved(best.schedule)[cells]
                if not back.any():
                    continue
                if (tries := tries - 1) < 0:
                    return best.schedule
                wishes = Wishes.of(best.schedule).but(back, old.start[back], old.machine[back])
                best = self._better(best, wishes)
            if best is before:
                return best.schedule

    def _try(self, wishes: Wishes) -> _Try:
        schedule = timed(self._instance, self._shop, self._old, wishes)
        moved = self.moved(schedule)
        elsewhere = moved & (schedule.machine != self._old.machine)
        # Where nothing else differs, a new job had better end early.
        new_ends = sum(schedule.completion[self._is_new.any(axis=1)].tolist())
        return _Try((schedule.cost_ticks, moved.sum(), elsewhere.sum(), new_ends), wishes, schedule)

    def _better(self, best: _Try, wishes: Wishes) -> _Try:
        return min(best, self._try(wishes), key=lambda each: each.rank)

    def _troubled(self, schedule: Schedule) -> list[int]:
        """The new jobs, the most urgent first, and then the delayed ones, the worst first."""
        new = np.flatnonzero(self._is_new.any(axis=1))
        delay = ((schedule.start - self._old.start) * self.moved(schedule)).max(axis=1)
        delayed = np.argsort(-delay, kind="stable")[: np.count_nonzero(delay > 0)]
        by_due = new[np.argsort(self._instance.due[new], kind="stable")]
        return list(dict.fromkeys([*by_due.tolist(), *delayed.tolist()]))

    def _other_places(self, best: _Try, job: int) -> Iterator[Wishes]:
        old, route = self._old, (job, self._to_do[job])
        start, machine = in_gaps(best.schedule, self._shop, old, job)
        yield best.wishes.but(route, start[route[1]], machine[route[1]])
        if not self._is_new[job].any():
            yield best.wishes.but(route, old.start[route], ANY_MACHINE)
            yield best.wishes.but(route, old.start[route], old.machine[route])
        turns = np.linspace(old.now, best.schedule.start[route][0], _TURNS).astype(np.int64)
        for turn in np.unique(turns):
            yield best.wishes.but(route, turn, ANY_MACHINE)

    def _groups(self, schedule: Schedule) -> Iterator[Any]:
        """Operations to put back together: the large groups first, and at last each alone."""
        moved = self.moved(schedule)
        if not moved.any():
            return
        for time in np.quantile(self._old.start[moved], np.linspace(0, 1, 9)[1:-1]):
            yield self._old.start >= time
            yield self._old.start < time
        stages = range(self._instance.n_stages)
        yield from ((slice(None), stage) for stage in stages)
        # The last jobs go first, since moving them back pushes nothing else.
        jobs = np.argsort(-schedule.completion, kind="stable")
        yield from ((job, slice(first, None)) for first in stages for job in jobs)
        yield from map(tuple, np.argwhere(moved))
