"""A plan that stays put: work keeps its machine and its turn, unless a late job clearly gains."""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from hfs_core import Schedule
from hfs_core.limits import NO_DUE
from hfs_core.model.past import Cells
from hfs_core.model.schedule import open_time
from hfs_core.timing.floor import ANY_MACHINE
from hfs_core.toolkit import Ints
from hfs_replan.drafts import Draft
from hfs_replan.situation import LAST_TURN, Situation

# Each try times all the work that is left. Without a time limit, the tries take a second or two.
_OPERATIONS_IN_PYTHON, _OPERATIONS_COMPILED, _MOST_TRIES = 100_000, 3_000_000, 1_500
# At how many turns a whole job is tried, and then each of its operations.
_JOB_TURNS, _OPERATION_TURNS = 10, 5
_JOBS_PASSED, _MOST_ROUNDS = 5, 3
# A clear gain is this share of an average operation, for each one that loses its place.
_CLEAR_GAIN = 0.5
# Only to keep a job on time may more than this share of the work lose its place.
_MOST_DISPLACED = 0.15
# Beside jobs that have a due time, the delay of one that has none counts for less.
_WEIGHT_WITH_NO_DUE = 0.25


class Option:
    """One way to run the work that is left. No operation starts before its ``earliest``."""

    def __init__(self, steady: "Steady", draft: Draft, earliest: Ints) -> None:
        self._steady, self.draft, self.earliest = steady, draft, earliest
        self.schedule = steady.situation.schedule(draft)

    @functools.cached_property
    def completion(self) -> Ints:
        return self.schedule.completion

    @functools.cached_property
    def costs(self) -> tuple[float, ...]:
        return self.schedule.goal_costs

    @functools.cached_property
    def newly_late(self) -> int:
        steady = self._steady
        return int(np.count_nonzero(steady.was_on_time & (self.completion > steady.target)))

    @functools.cached_property
    def lateness(self) -> float:
        """By weight. A job with no due time is late if it ends later than it did."""
        return float((self.completion - self._steady.target).clip(0) @ self._steady.weights)

    @functools.cached_property
    def shifted(self) -> int:
        return int(np.count_nonzero(self._steady.situation.moved(self.draft)))

    @functools.cached_property
    def displaced(self) -> int:
        situation = self._steady.situation
        cells = situation.to_do & ~situation.is_new
        return count_displaced(cells, situation.planned, self.draft) if self.shifted else 0


def count_displaced(cells: Cells, old: Draft, new: Draft) -> int:
    """How many operations lose their machine, or must be taken out to restore the old turns."""
    stay = cells & (old.machine == new.machine)
    machine = np.nonzero(stay)[1] * (int(old.machine.max()) + 1) + old.machine[stay]
    before, after = old.start[stay], new.start[stay]
    order = np.lexsort((before, after, machine))
    machine, before, lost = machine[order], before[order], int(cells.sum() - stay.sum())
    for each in np.unique(machine[1:][(np.diff(machine) == 0) & (np.diff(before) < 0)]):
        tails: list[int] = []
        for start in (starts := before[machine == each].tolist()):
            at = bisect.bisect_right(tails, start)
            tails[at : at + 1] = [start]
        lost += len(starts) - len(tails)
    return lost


Prefers = Callable[[Option, Option], bool]


class Steady:
    """``best`` begins as the old plan, only delayed. ``watch`` sees every option that is tried."""

    def __init__(self, situation: Situation, delayed: Draft, is_over: Callable[[], bool]) -> None:
        self.situation, self.is_over = situation, is_over
        self.watch: Callable[[Option], None] = lambda _: None
        shop, old = situation.instance, situation.old
        self.is_new = ~old.is_listed.any(axis=1)
        ended, has_due = np.where(self.is_new, NO_DUE, old.end.max(axis=1)), shop.due < NO_DUE
        self.target = np.where(has_due, shop.due, ended)
        self.was_on_time = has_due & (ended <= shop.due) & situation.to_do.any(axis=1)
        self.weights = shop.weights / (shop.weights.mean() or 1)
        self.weights *= np.where(shop.has_due & ~has_due, _WEIGHT_WITH_NO_DUE, 1)
        self._ended, self._parked = ended, np.zeros_like(situation.to_do)
        self._price = _CLEAR_GAIN * shop.times.sum() / max(np.count_nonzero(shop.times), 1)
        self._most_displaced = max(_MOST_DISPLACED * situation.to_do.sum(), shop.n_stages)
        self.renew_tries()
        kept = situation.planned.start * ~situation.is_new
        self.best = Option(self, delayed, np.minimum(kept, delayed.start))

    def renew_tries(self, share: float = 1) -> None:
        most = _OPERATIONS_COMPILED if self.situation.timer.is_compiled else _OPERATIONS_IN_PYTHON
        self._tries = share * min(
            max(most // max(1, int(self.situation.to_do.sum())), 4), _MOST_TRIES
        )

    @property
    def is_spent(self) -> bool:
        return self._tries <= 0 or self.is_over()

    def option(self, draft: Draft, earliest: Ints, yielding: Cells | None = None) -> Option | None:
        if self.is_spent:
            return None
        self._tries -= 1
        draft = draft.but(self._parked, 2 * LAST_TURN, ANY_MACHINE)
        if (timed := self.situation.in_turn(draft, earliest, yielding)) is None:
            return None
        self.watch(found := Option(self, timed, earliest))
        return found

    def offer(self, schedule: Schedule) -> None:
        """Go on from a plan that was found in another way, if that is better."""
        other = Option(self, Draft.of(schedule), np.minimum(self.best.earliest, schedule.start))
        self._take(other, self._suits_new_job)

    def mend(self, without: int | None = None) -> None:
        """Place the new jobs, and help the late ones that the change has touched.

        The job ``without``, if it is new, stays behind all others and out of their way.
        """
        situation = self.situation
        if without is not None and self.is_new[without]:
            self._parked = situation.route(without)
            self.best = self.option(self.best.draft, self.best.earliest) or self.best
        if (delayed := situation.moved(self.best.draft)).any():
            for option in self._making_way(delayed):
                self._take(option, self.gains_clearly)
        if self._has_more_room and self.best.lateness:
            self._take(self.option(self.best.draft, 0 * self.best.earliest), self.gains_clearly)
        for _ in range(_MOST_ROUNDS):
            before = self.best
            for moves in self.kinds_of_move:
                for job in self._troubled():
                    is_new = bool(situation.is_new[job].any())
                    self.improve(moves, job, self._suits_new_job if is_new else self.gains_clearly)
            if self.best is before:
                break
        self._parked = np.zeros_like(self._parked)

    def improve(
        self, moves: Callable[[int], Iterable[Option | None]], job: int, prefers: Prefers
    ) -> None:
        for option in () if self.is_spent else moves(job):
            self._take(option, prefers)
            if self.is_spent:
                break

    def _take(self, option: Option | None, prefers: Prefers) -> None:
        if option and prefers(option, self.best):
            self.best = option

    def gains_clearly(self, other: Option, best: Option, shifts_are_free: bool = False) -> bool:
        if other.newly_late != best.newly_late:
            return other.newly_late < best.newly_late
        shifts_more = other.shifted > best.shifted and not shifts_are_free
        if (lost := max(other.displaced - best.displaced, shifts_more)) > 0:
            is_clear = best.lateness - other.lateness >= lost * self._price
            is_clear &= other.displaced <= max(best.displaced, self._most_displaced)
            return is_clear and other.costs <= best.costs
        return self._rank(other) < self._rank(best)

    def _suits_new_job(self, other: Option, best: Option) -> bool:
        return self.gains_clearly(other, best, shifts_are_free=True)

    def _rank(self, option: Option) -> tuple[float, ...]:
        new_ends = option.completion[self.is_new].sum()
        return (
            *option.costs,
            option.lateness,
            option.displaced,
            option.shifted,
            new_ends,
        )

    @functools.cached_property
    def _has_more_room(self) -> bool:
        """Whether work ended early or is cancelled, or machines are faster or open for longer."""
        situation, old, past = self.situation, self.situation.old, self.situation.past
        is_early = old.is_listed & (np.where(past.started, past.end, old.end_today) < old.end)
        if is_early.any() or any(row.end > situation.now for row in old.gone):
            return True
        if (before := old.timetable.open_time) is None:
            return False
        last = max([int(old.end.max()), *(row.end for row in old.gone)])
        return open_time(situation.instance, last) > situation.instance.to_ticks(before)

    def _troubled(self) -> list[int]:
        """The new jobs, the most urgent first. Then the late ones that the change has touched."""
        shop, best, situation = self.situation.instance, self.best, self.situation
        is_free = (situation.to_do & ~self._parked).any(axis=1)
        new = np.flatnonzero(situation.is_new.any(axis=1) & is_free)
        late = (best.completion - self.target).clip(0) * self.weights * is_free
        late *= (best.completion > self._ended) | self._is_due_sooner | self._has_more_room
        worst = np.lexsort((-late, ~(self.was_on_time & (late > 0))))[: np.count_nonzero(late)]
        by_due = new[np.argsort(shop.due[new], kind="stable")]
        return list(dict.fromkeys([*by_due.tolist(), *worst.tolist()]))

    @functools.cached_property
    def _is_due_sooner(self) -> Cells:
        shop, before = self.situation.instance, self.situation.old.timetable.due
        then = [shop.to_ticks(before[job]) if job in before else NO_DUE for job in shop.jobs]
        return (shop.due < np.array(then)) & bool(before)

    def _making_way(self, delayed: Cells) -> Iterator[Option | None]:
        """Work that comes late lets others pass, and work on a machine that is down leaves it."""
        start, earliest = self.situation.planned.start, self.best.earliest
        turns = self.best.draft.but(delayed, start, self.best.draft.machine)
        for draft in turns, turns.but(delayed, start, ANY_MACHINE):
            yield self.option(draft, earliest, delayed)

    def job_moves(self, job: int) -> Iterator[Option | None]:
        """The job in the gaps between the others, and then cutting in ever earlier."""
        situation, route = self.situation, self.situation.route(job)
        if situation.timer.is_small:
            gaps = self.best.draft.but(route, *situation.in_gaps(self.best.schedule, job))
            yield self.option(gaps, np.where(route, gaps.start, self.best.earliest))
        yield from self._cutting_in(job, route, _JOB_TURNS)
        if situation.instance.objective.sees_whole_plan:
            yield from self._just_in_time(job, route)

    def _just_in_time(self, job: int, route: Cells) -> Iterator[Option | None]:
        """Such an objective may not want the job early."""
        best, wanted = self.best, self.situation.instance.due_from[job]
        if (early := wanted - best.completion[job]) > 0 and wanted < NO_DUE:
            last = route & (np.arange(route.shape[1]) == np.flatnonzero(route[job])[-1])
            for cells, share in itertools.product((last, route), (1, 0.5)):
                later = best.draft.but(cells, best.draft.start + int(early * share), ANY_MACHINE)
                yield self.option(later, np.where(cells, later.start, best.earliest), cells)

    def operation_moves(self, job: int) -> Iterator[Option | None]:
        """From each of its stages on, the job cuts in. Or one operation alone takes a new place."""
        route = self.situation.route(job)
        for stage in np.flatnonzero(route[job]).tolist():
            rest = route & (np.arange(route.shape[1]) >= stage)
            yield from self._cutting_in(job, rest, _OPERATION_TURNS)
            alone, best = rest & (np.arange(route.shape[1]) == stage), self.best
            if self.situation.instance.machines[stage] > 1:
                draft = best.draft.but(alone, self._arrival(job, stage), ANY_MACHINE)
                yield self.option(draft, best.earliest * ~rest)

    def loose_moves(self, job: int) -> Iterator[Option | None]:
        """The job cuts in, and the work behind it takes whichever machine suits it then."""
        best, situation, route = self.best, self.situation, self.situation.route(job)
        for turn in self._turns(job, route, 2 * _JOB_TURNS):
            behind = situation.to_do & (best.draft.start >= turn) & ~situation.past.pinned
            draft = best.draft.but(behind, best.draft.start, ANY_MACHINE).but(
                route, turn - 1, ANY_MACHINE
            )
            for yielding in route, behind | route:
                yield self.option(draft, best.earliest * ~(behind | route), yielding)

    def passing_moves(self, job: int) -> Iterator[Option | None]:
        """A job that has time, and is ahead of this one on a machine, goes behind it."""
        situation, best = self.situation, self.best
        start, machine = best.draft
        is_ahead = situation.to_do & situation.to_do[job] & (machine == machine[job])
        is_ahead &= start < start[job]
        spare = (self.target - best.completion) * is_ahead.any(axis=1)
        for other in np.argsort(-spare, kind="stable")[
            : min(_JOBS_PASSED, np.count_nonzero(spare > 0))
        ]:
            for stage in np.flatnonzero(is_ahead[other]).tolist():
                rest = situation.route(other) & (np.arange(start.shape[1]) >= stage)
                turns = np.maximum(start, start[job] + 1)
                earliest = best.earliest * ~situation.route(job)
                yield self.option(best.draft.but(rest, turns, machine), earliest, rest)

    @property
    def kinds_of_move(self) -> tuple[Callable[[int], Iterator[Option | None]], ...]:
        return self.job_moves, self.operation_moves, self.passing_moves, self.loose_moves

    def _arrival(self, job: int, stage: int) -> int:
        return max(self.best.schedule.arrival.item(job, stage), self.situation.now)

    def _turns(self, job: int, cells: Cells, count: int) -> list[int]:
        """Some starts of the work ahead of the first of these operations, the last first."""
        stage = int(cells[job].argmax())
        arrival, starts = self._arrival(job, stage), self.best.draft.start[:, stage]
        is_ahead = self.situation.to_do[:, stage] & (starts >= arrival) & (starts < starts[job])
        turns = np.unique(np.append(starts[is_ahead], arrival))
        return turns[np.unique(np.linspace(0, len(turns) - 1, count).astype(int))][::-1].tolist()

    def _cutting_in(self, job: int, cells: Cells, count: int) -> Iterator[Option | None]:
        best, is_new = self.best, self.situation.is_new[job].any()
        machines: list[Ints | int] = [ANY_MACHINE, *[best.draft.machine] * (not is_new)]
        for turn in self._turns(job, cells, count):
            for machine in machines:
                draft = best.draft.but(cells, turn - 1, machine)
                yield self.option(draft, best.earliest * ~cells, cells)
