"""Free moves: mending the old plan for its cost, and taking a new plan back towards it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hfs_core import Schedule
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.model.past import Cells
from hfs_core.timing.floor import ANY_MACHINE
from hfs_replan.drafts import Draft
from hfs_replan.situation import Situation

# Each try times all the work that is left. This many operations take about a second in Python.
_MOST_OPERATIONS_TIMED = 100_000
# At how many times a job is tried, from now until its own start.
_TURNS = 6


class _Try(NamedTuple):
    """The lowest ``rank`` is the best: by cost, then by moves, then by changes of machine."""

    rank: tuple[float, ...]
    draft: Draft
    schedule: Schedule


class Mending:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._old, self.moved = situation, situation.planned, situation.moved
        self._instance, self._to_do, self._is_new = (
            situation.instance,
            situation.to_do,
            situation.is_new,
        )
        self._most_tries = max(_MOST_OPERATIONS_TIMED // max(1, int(self._to_do.sum())), 2)

    def timed(self, draft: Draft) -> Schedule | None:
        timed = self._situation.timer.timed(draft)
        return self._situation.schedule(timed) if timed else None

    def mended(self, is_over: Callable[[], bool]) -> Schedule | None:
        """The old plan with new jobs last. New and delayed jobs then try other places, in turn."""
        old, tries = self._old, self._most_tries
        draft = Draft(np.where(self._is_new, MAX_TOTAL_TICKS, old.start), old.machine)
        best = self._try(draft) or self._try(draft.but(self._to_do, draft.start, ANY_MACHINE))
        if best is None:
            return None
        if (delayed := self.moved(best.schedule)).any() and not is_over():
            best = self._better(best, best.draft.but(delayed, old.start, ANY_MACHINE))
        while True:
            before = best
            for job in self._troubled(best.schedule):
                for draft in self._other_places(best, job):
                    if (tries := tries - 1) < 0 or is_over():
                        return best.schedule
                    best = self._better(best, draft)
            if best is before:
                return best.schedule

    def moved_back(self, schedule: Schedule, is_over: Callable[[], bool]) -> Schedule:
        """Put work back where it was planned, if that costs nothing."""
        old, tries, best = self._old, self._most_tries, self._ranked(Draft.of(schedule), schedule)
        while True:
            before = best
            for cells in self._groups(best.schedule):
                if not (back := cells & self.moved(best.schedule)).any():
                    continue
                if (tries := tries - 1) < 0 or is_over():
                    return best.schedule
                best = self._better(best, Draft.of(best.schedule).but(back, old.start, old.machine))
            if best is before:
                return best.schedule

    def _try(self, draft: Draft) -> _Try | None:
        schedule = self.timed(draft)
        return self._ranked(draft, schedule) if schedule else None

    def _ranked(self, draft: Draft, schedule: Schedule) -> _Try:
        moved = self.moved(schedule)
        elsewhere = moved & (schedule.machine != self._old.machine)
        # Where nothing else differs, a new job had better end early.
        new_ends = sum(schedule.completion[self._is_new.any(axis=1)].tolist())
        return _Try((*schedule.goal_costs, moved.sum(), elsewhere.sum(), new_ends), draft, schedule)

    def _better(self, best: _Try, draft: Draft) -> _Try:
        other = self._try(draft)
        return other if other and other.rank < best.rank else best

    def _troubled(self, schedule: Schedule) -> list[int]:
        """The new jobs, the most urgent first, and then the delayed ones, the worst first."""
        new = np.flatnonzero(self._is_new.any(axis=1))
        delay = ((schedule.start - self._old.start) * self.moved(schedule)).max(axis=1)
        delayed = np.argsort(-delay, kind="stable")[: np.count_nonzero(delay > 0)]
        by_due = new[np.argsort(self._instance.due[new], kind="stable")]
        return list(dict.fromkeys([*by_due.tolist(), *delayed.tolist()]))

    def _other_places(self, best: _Try, job: int) -> Iterator[Draft]:
        old, route = self._old, self._situation.route(job)
        if self._situation.timer.is_small:
            yield best.draft.but(route, *self._situation.in_gaps(best.schedule, job))
        if not self._is_new[job].any():
            yield best.draft.but(route, old.start, ANY_MACHINE)
            yield best.draft.but(route, old.start, old.machine)
        turns = np.linspace(self._situation.now, best.schedule.start[route][0], _TURNS).astype(
            np.int64
        )
        for turn in np.unique(turns):
            yield best.draft.but(route, turn, ANY_MACHINE)

    def _groups(self, schedule: Schedule) -> Iterator[Cells]:
        """Operations to put back together: the large groups first, and at last each alone."""
        moved, (job, stage) = self.moved(schedule), np.indices(self._to_do.shape)
        if not moved.any():
            return
        for time in np.quantile(self._old.start[moved], np.linspace(0, 1, 9)[1:-1]):
            yield self._old.start >= time
            yield self._old.start < time
        stages = range(self._instance.n_stages)
        yield from (stage == each for each in stages)
        # The last jobs go first, since moving them back pushes nothing else.
        jobs = np.argsort(-schedule.completion, kind="stable")
        yield from ((job == each) & (stage >= first) for first in stages for each in jobs)
        yield from ((job == j) & (stage == s) for j, s in np.argwhere(moved).tolist())
