"""What every way of planning again starts from: today's shop, its past, and the old plan."""

import functools

import attrs
import numpy as np

from hfs_core import NEVER, Instance, NoPlanError, Past, Schedule, check, notice
from hfs_core.engine import Compiler, Engine
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.model.past import Cells
from hfs_core.timing.floor import ANY_MACHINE, NONE
from hfs_core.toolkit import Ints
from hfs_replan.drafts import Draft, Timer
from hfs_replan.old_plan import OldPlan
from hfs_replan.reported import named
from hfs_replan.started_work import Pins, StartedWork

LAST_TURN = MAX_TOTAL_TICKS
_MOST_REPAIRS = 200


class Situation:
    """Tables ``[job, stage]``, in ticks.

    Attributes
    ----------
    instance, shop
        Today's shop; and the same with the started work and the pins as constraints.
    planned
        The old plan with the past as it happened. The machine is -1 where it has no usable place.
    to_do, is_new
        The work that has not started, and the part of it that has no old place.
    """

    def __init__(
        self, instance: Instance, old: OldPlan, work: StartedWork, compiler: Compiler
    ) -> None:
        self.instance, self.old, self.work, self.compiler = instance, old, work, compiler
        self.past, self.now = work.past, work.past.now
        past, pinned = work.past, work.past.pinned & ~work.past.started
        pins = Pins(*np.where(pinned, (old.start, old.machine), NONE))
        self.has_pins = bool(pinned.any())
        self.shop = instance.with_constraints(work, *[pins] * self.has_pins)
        self.planned = Draft(old.start, old.usable_machine).but(
            past.started, past.start, past.machine
        )
        self.to_do = (instance.times > 0) & ~past.started
        self.is_new = self.to_do & (self.planned.machine == NONE)

    @functools.cached_property
    def timer(self) -> Timer:
        return Timer(self.shop, self.compiler)

    def schedule(self, draft: Draft) -> Schedule:
        return Schedule(self.instance, *draft, past=self.past)

    def moved(self, plan: Draft | Schedule) -> Cells:
        differs = (plan.start != self.planned.start) | (plan.machine != self.planned.machine)
        return np.asarray((self.planned.machine >= 0) & differs)

    def route(self, job: int) -> Cells:
        return self.to_do & (np.arange(len(self.to_do)) == job)[:, None]

    def _with(self, past: Past) -> "Situation":
        return Situation(self.instance, self.old, attrs.evolve(self.work, past=past), self.compiler)

    def freezing(self, cells: Cells, schedule: Schedule) -> "Situation":
        """These operations stay as the schedule has them, as if they had started."""
        past = self.past
        cells = np.minimum.accumulate(cells | ~self.to_do, axis=1) & self.to_do
        tables = {
            name: np.where(cells, getattr(schedule, name), getattr(past, name))
            for name in ("start", "end", "machine")
        }
        used = set(
            zip(np.nonzero(cells)[1].tolist(), schedule.machine[cells].tolist(), strict=True)
        )
        left_with = {place: each for place, each in past.left_with.items() if place not in used}
        return self._with(attrs.evolve(past, **tables, left_with=left_with))

    def in_old_turns(self) -> tuple["Situation", Draft]:
        """The old plan, only delayed, with new jobs last. It may need to mark work as overdue."""
        shop, (start, machine) = self.instance, self.planned
        by_due = np.argsort(np.argsort(shop.due, kind="stable"))[:, None]
        was_begun = np.maximum.accumulate(self.old.is_listed[:, ::-1], axis=1)[:, ::-1]
        # An operation that is new in an old job must not hold up that job's later ones.
        draft = Draft(np.where(self.is_new & ~was_begun, LAST_TURN + by_due, start), machine)
        earliest = start * ~self.is_new
        timed = self.in_turn(draft, earliest)
        if (timed is None or self.moved(timed).any()) and (same := self._as_it_was()):
            return same
        if timed:
            return self, timed
        anywhere = draft.but(self.to_do, draft.start, ANY_MACHINE)
        # The jobs that are furthest on go first, so as to make room for the others.
        done = (self.past.started * np.arange(1, shop.n_stages + 1)).max(axis=1, keepdims=True)
        is_begun = self.to_do & (done > 0)
        ended = self.past.end.max(axis=1)
        first = np.argsort(np.lexsort((ended, -done[:, 0])))[:, None] - shop.n_jobs
        hurried = draft.but(is_begun, first, ANY_MACHINE)
        drafts = [(hurried, earliest * ~is_begun), (anywhere, earliest * ~is_begun)]
        drafts.append((anywhere.but(is_begun, first, ANY_MACHINE), 0 * earliest))
        situation, next_steps = self, is_begun & (is_begun.cumsum(axis=1) == 1)
        while True:
            for each in drafts:
                if timed := situation.in_turn(*each):
                    if (overdue := situation.past.overdue).any():
                        notice(
                            "a limit on waiting or on room can no longer be kept for "
                            f"{named(shop, overdue)}; that work is marked overdue"
                        )
                    return situation, timed
            left = next_steps & ~situation.past.overdue
            if not (shop.goes_job_by_job and left.any()):
                raise situation._no_plan()
            own = left & self.route(situation.timer.failed % shop.n_jobs)
            overdue = situation.past.overdue | (own if own.any() else left)
            situation = self._with(attrs.evolve(self.past, overdue=overdue))

    def _as_it_was(self) -> tuple["Situation", Draft] | None:
        """The old plan, if it still holds. The engine cannot reach every such plan."""
        if self.is_new.any() or (self.planned.start[self.to_do] < self.now).any():
            return None
        is_next = self.to_do & (self.to_do.cumsum(axis=1) == 1)
        overdue = self.old.marked("overdue") & is_next
        same = self._with(attrs.evolve(self.past, overdue=overdue)) if overdue.any() else self
        schedule = same.schedule(self.planned)
        if (schedule.end != self.old.end)[self.to_do].any() or check(self.instance, schedule):
            return None
        return same, self.planned

    def _no_plan(self) -> NoPlanError:
        stage, job = divmod(self.timer.failed, self.shop.n_jobs)
        if not self.past.pinned[job, stage]:
            return self.timer.engine.no_place(self.timer.failed)
        return NoPlanError(
            f"{self.shop.jobs[job]} at {self.shop.stages[stage]} is pinned to "
            f"{self.shop.format_tick(self.old.start[job, stage])}, but no plan was found in which "
            "it can start then. Empty its cell under Pinned, or give it another Start"
        )

    def in_turn(self, draft: Draft, earliest: Ints, yielding: Cells | None = None) -> Draft | None:
        """`Timer.in_turn`, where other work gives way to a pin."""
        timer, hurried = self.timer, set[int]()
        for _ in range(_MOST_REPAIRS):
            timed = timer.in_turn(draft, earliest, yielding)
            stage, job = divmod(timer.failed, self.shop.n_jobs)
            if timed or not self.past.pinned[job, stage]:
                return timed
            pin, tasks = self.old.start[job, stage], timer.engine.floor.tasks
            before = self.route(job) & (np.arange(self.shop.n_stages) < stage) & ~self.past.pinned
            placed = timer.engine.floor.order[: timer.engine.floor.status[0].placed]
            rivals = placed[timer.engine.read("is_fixed", placed) == 0]
            rivals = rivals[~self.past.pinned.T.flat[rivals] & (rivals % self.shop.n_jobs != job)]
            on_it = rivals[rivals // self.shop.n_jobs == stage]
            on_it = on_it[timer.engine.read("machine", on_it) == self.old.machine[job, stage]]
            lag = self.shop.lags[job, :stage].max(initial=0)
            if tasks[timer.failed].ready + lag > pin and before.any() and job not in hurried:
                hurried.add(job)
                draft, earliest = draft.but(before, -LAST_TURN, ANY_MACHINE), earliest * ~before
            elif len(on_it):
                behind = np.zeros_like(before)
                behind.T.flat[on_it[-1]] = True
                turn = max(draft.start[job, : stage + 1].max(), pin) + 1
                draft = draft.but(behind, turn, draft.machine)
            else:
                break
        return None

    @functools.cached_property
    def _empty_shop(self) -> Engine:
        return Engine(self.instance, Compiler())

    def in_gaps(self, schedule: Schedule, job: int) -> Draft:
        """A job's earliest starts between the other jobs, and their machines, for each stage."""
        shop, kept, alone = self.instance, self.past.started, self._empty_shop.alone
        start, machine = schedule.start[job].copy(), schedule.machine[job].copy()
        end_of = schedule.end
        arrival = int(max(self.now, shop.release[job], *(end_of + shop.lags)[job, kept[job]]))
        for stage in np.flatnonzero(self.to_do[job]).tolist():
            starts, ends = schedule.start[:, stage].tolist(), end_of[:, stage].tolist()
            by_start, options = schedule.start[:, stage].argsort(kind="stable"), []
            for k in np.flatnonzero(shop.machine_times(stage)[:, job]).tolist():
                there = by_start[(schedule.machine[by_start, stage] == k) & (by_start != job)]
                is_over = kept[there, stage] | (schedule.start[there, stage] < arrival)
                last = [NONE, *there[is_over].tolist()][-1]
                free = max(self.now, 0 if last == NONE else ends[last])
                for other in [*there[~is_over].tolist(), NONE]:
                    if other == NONE or starts[other] > free:
                        begin, end = alone(job, stage, k, last, free, arrival)
                        if other == NONE or alone(other, stage, k, job, end, 0)[0] <= starts[other]:
                            break
                    last, free = other, ends[other]
                options.append((end, k, begin))
            end, machine[stage], start[stage] = min(options)
            if end >= NEVER:
                return Draft(schedule.start[job], schedule.machine[job])
            arrival = end + shop.lags.item(job, stage)
        return Draft(start, machine)
