"""What has happened by now: the reports, and the old plan where they allow it."""

import functools

import numpy as np

from hfs_core import NEVER, InputError, Past, notice
from hfs_core.engine import Compiler, Engine
from hfs_core.model.past import Cells
from hfs_core.model.schedule import ends_of
from hfs_core.timing.floor import NONE
from hfs_core.wording import counted, listed
from hfs_replan.old_plan import GoneRow, OldPlan
from hfs_replan.reported import Reported, named

_MOST_NOTES = 5


def what_happened(old: OldPlan, reported: Reported, now: int, as_planned: bool) -> Past:
    """With ``as_planned``, work that has no report is taken to have kept to the old plan."""
    story = _Story(old, reported, now, as_planned)
    story.take_reports()
    story.take_new_ends()
    story.drop_what_cannot_have_run()
    story.say_what_was_assumed()
    return story.past()


class _Story:
    """Tables ``[job, stage]``.

    Attributes
    ----------
    is_certain
        It has a report, or a later stage of its job has one.
    is_assumed
        It has started only by the old plan.
    """

    def __init__(self, old: OldPlan, reported: Reported, now: int, as_planned: bool) -> None:
        self.shop, self.old, self.reported, self.now = old.shop, old, reported, now
        self.was_finished = old.marked("finished") & (old.end <= now)
        self.had_started = (self.was_finished | old.marked("running")) & (old.start <= now)
        leads_to_report = np.maximum.accumulate(reported.cells[:, ::-1], axis=1)[:, ::-1]
        self.is_certain = leads_to_report & (self.shop.times > 0)
        self.was_due = old.is_listed & (old.start < now) & ~self.is_certain
        self.is_assumed = (self.had_started | (self.was_due & as_planned)) & ~self.is_certain
        self.start, self.end = old.start.copy(), old.end.copy()
        self.machine = np.where(reported.cells, reported.machine, old.machine)
        self.is_unfinished = np.zeros_like(self.is_certain)
        self._as_planned = as_planned
        self._refuse_lost_places()

    def _refuse_lost_places(self) -> None:
        old = self.old
        is_lost = np.where(self.had_started, old.machine, old.usable_machine) == NONE
        for cells, why in (
            (old.start < 0, "before the shop's start; keep the start that the plan had"),
            (is_lost, "on a machine that is gone or cannot run it; give it downtime instead"),
        ):
            for job, stage in np.argwhere(cells & self.is_assumed)[:1].tolist():
                raise InputError(f"{self._started(job, stage)}, {why}")

    def _started(self, job: int, stage: int) -> str:
        start = self.shop.format_tick(self.start[job, stage])
        return f"{self.shop.jobs[job]} at {self.shop.stages[stage]} started at {start}"

    def take_reports(self) -> None:
        """Fill in what the reports leave open, so that each job's stages stay in order."""
        shop, old, told, now = self.shop, self.old, self.reported, self.now
        if not self.is_certain.any():
            return
        for job, stage in np.argwhere(self.is_certain & (self.machine == NONE)).tolist():
            self.machine[job, stage] = (shop.machine_times(stage)[:, job] > 0).argmax()
        first_told = np.minimum(told.start, told.end).clip(0)
        only_expected = told.cells & (first_told == NEVER)
        for job, stage in np.argwhere(only_expected & ~(old.is_listed & (old.start <= now)))[:1]:
            raise InputError(
                f"{shop.jobs[job]} at {shop.stages[stage]} has an expected end, but was not "
                "planned to start by now; give its Actual start too"
            )
        # What the job is known to do next: an operation must be over by then.
        latest = np.full_like(first_told, now)
        latest[:, :-1] = np.minimum.accumulate(first_told[:, :0:-1], axis=1)[:, ::-1].clip(0, now)
        has_next = np.zeros_like(self.is_certain)
        has_next[:, :-1] = np.maximum.accumulate(told.cells[:, :0:-1], axis=1)[:, ::-1]
        ready = np.zeros(shop.n_jobs, np.int64)
        for stage, is_certain in enumerate(self.is_certain.T):
            at = np.flatnonzero(is_certain), stage
            limit = np.minimum(latest[at], told.end[at].clip(0))
            is_possible = old.is_listed[at] & ((old.start[at] < limit) | self.had_started[at])
            guess = np.where(is_possible, old.start[at], limit - shop.times[at])
            guess = np.minimum(np.maximum(guess, ready[at[0]]), limit)
            self.start[at] = start = np.where(told.start[at] < NEVER, first_told[at], guess)
            planned = np.where(old.is_listed[at], old.end[at] - old.start[at], shop.times[at])
            ready[at[0]] = np.where(told.end[at] < NEVER, told.end[at].clip(0), start + planned)
            ready[at[0]] = np.where(has_next[at], np.minimum(ready[at[0]], now), ready[at[0]])
        machine = np.where(self.is_certain, self.machine, NONE)
        end = ends_of(shop, self.start.clip(0), machine)
        end = np.where(self.was_finished & (self.start == old.start), old.end, end)
        end = np.where(told.expected_end < NEVER, told.expected_end, end)
        next_start = np.where(self.is_certain, self.start, NEVER)
        next_start[:, :-1] = np.minimum.accumulate(next_start[:, :0:-1], axis=1)[:, ::-1]
        self.is_unfinished = told.cells & (told.end == NEVER) & ~has_next
        end = np.where(has_next, np.minimum(end, next_start), np.maximum(end, now))
        end = np.where(told.end < NEVER, told.end, end)
        self.end = np.where(self.is_certain, np.maximum(end, self.start), self.end)
        if (overrun := self.is_unfinished & (self.end == now)).any():
            notice(
                f"still running, though the time is used up: {named(shop, overrun)}. It is taken "
                "to end now; give an Actual end or an Expected end"
            )
        if (early := np.minimum(told.start, told.end) < 0).any():
            notice(f"before the plan's start, and so shown from there: {named(shop, early)}")

    def take_new_ends(self) -> None:
        """Today's shop may give assumed work another end, or show that it did not start."""
        shop, old, notes = self.shop, self.old, []
        differs = self.is_assumed & ~self.was_finished & (old.end != old.end_today)
        for job, stage in np.argwhere(differs).tolist():
            cell = job, stage
            is_hit = self._is_hit_by_downtime(job, stage)
            if is_hit and not self._can_start(job, stage):
                self.is_assumed[cell] = False
                why = "in the plan, but downtime prevents that, so it is planned afresh"
                notes.append(f"{self._started(job, stage)} {why}")
            elif is_hit or not old.start[cell] < old.end[cell] <= self.now:
                self.end[cell] = old.end_today[cell]
                new, before = (shop.format_tick(each[cell]) for each in (self.end, old.end))
                notes.append(f"{self._started(*cell)}, and now ends at {new} instead of {before}")
        more = len(notes) - _MOST_NOTES
        for note in notes[:_MOST_NOTES] + [f"the same for {more:,} more operations"] * (more > 0):
            notice(note)

    def _is_hit_by_downtime(self, job: int, stage: int) -> bool:
        start, end, machine = (t.item(job, stage) for t in (self.start, self.end, self.machine))
        return self.old.end_today[job, stage] > end and any(
            since < end and start < until
            for each in self.shop.additions
            for since, until in each.downtime(self.shop, stage, machine)
        )

    def _can_start(self, job: int, stage: int) -> bool:
        start, machine = self.start.item(job, stage), self.machine.item(job, stage)
        return self._empty_shop.alone(job, stage, machine, job, 0, start)[0] == start

    @functools.cached_property
    def _empty_shop(self) -> Engine:
        return Engine(self.shop, Compiler())

    def drop_what_cannot_have_run(self) -> None:
        """Assumed work needs its job to be there, and its machine to be free."""
        shop, ready = self.shop, np.zeros(self.shop.n_jobs, np.int64)
        self.is_assumed &= self.had_started | (self.start >= shop.release[:, None])
        for stage, visits in enumerate(shop.times.T > 0):
            self.is_assumed[:, stage] &= self.start[:, stage] >= ready
            for machine in range(shop.machines[stage]):
                self._drop_clashes(stage, machine)
            end, has_started = self.end[:, stage], (self.is_assumed | self.is_certain)[:, stage]
            is_late = end > self.old.end[:, stage]
            gone = end + shop.lags[:, stage] * is_late + self.is_unfinished[:, stage]
            ready = np.where(visits, np.where(has_started, gone, NEVER), ready)

    def _drop_clashes(self, stage: int, machine: int) -> None:
        is_assumed, start, end = (t[:, stage] for t in (self.is_assumed, self.start, self.end))
        is_firm = self.reported.cells[:, stage] | (is_assumed & self.was_finished[:, stage])
        jobs = np.flatnonzero((is_assumed | is_firm) & (self.machine[:, stage] == machine))
        jobs = jobs[start[jobs].argsort(kind="stable")]
        if (start[jobs[1:]] >= end[jobs[:-1]]).all():
            return
        has_loads, firm = stage in self.shop.stages_with_loads, jobs[is_firm[jobs]]
        last_start, free = NONE, 0
        for job in jobs[~is_firm[jobs]].tolist():
            meets = firm[(start[firm] < end[job]) & (end[firm] > start[job])]
            if has_loads and len(meets) and (start[meets] == start[job]).all():
                end[job] = end[meets].max()  # It is in their load.
            elif len(meets) or (start[job] < free and not (has_loads and start[job] == last_start)):
                is_assumed[job] = False
                continue
            last_start, free = start[job], max(free, end[job])

    def say_what_was_assumed(self) -> None:
        shop, is_news = self.shop, ~self.had_started
        if count := int(np.count_nonzero(self.is_assumed & is_news)):
            notice(
                f"{counted(count, 'operation')} with no report: taken to have run as planned. "
                "If not, give --unreported not-started"
            )
        if (implied := self.is_certain & ~self.reported.cells & is_news).any():
            notice(f"taken as done, since a later stage has a report: {named(shop, implied)}")
        if (dropped := self.was_due & ~self.is_assumed).any():
            why = "cannot have run as planned" if self._as_planned else "had no report"
            notice(
                f"{counted(int(dropped.sum()), 'operation')} {why}, and will be planned again: "
                f"{named(shop, dropped)}. If such work has started, give its Actual start"
            )

    def past(self) -> Past:
        old, told, started = self.old, self.reported, self.is_certain | self.is_assumed
        running = started & ((self.end > self.now) | self.is_unfinished)
        pinned = old.marked("pinned") & ~started
        if (missed := pinned & ((old.start < self.now) | (old.usable_machine == NONE))).any():
            notice(
                f"no longer pinned, as its start or its machine is gone: {named(old.shop, missed)}"
            )
        return Past(
            now=self.now,
            start=self.start * started,
            end=self.end * started,
            machine=np.where(started, self.machine, NONE),
            running=running,
            actual_start=told.start,
            actual_end=told.end,
            expected_end=np.where(running, told.expected_end, NEVER),
            overdue=np.zeros_like(started),
            pinned=pinned & ~missed,
            old_start=old.start,
            old_machine=old.machine,
            left_with=self._left_with(started, running),
        )

    def _left_with(self, started: Cells, running: Cells) -> dict[tuple[int, int], str]:
        """A machine's last job is one that started since the old plan, or else the one it names."""
        shop, plan = self.shop, self.old.timetable
        done = {cell for word in ("finished", "running") for cell in plan.marked.get(word, ())}
        lasts: dict[tuple[int, int], tuple[tuple[bool, int], str | None]] = {
            (shop.stages.index(stage), number - 1): ((False, NEVER), family)
            for (stage, number), family in plan.left_with.items()
            if stage in shop.stages
        }
        for row in sorted(gone_work(self.old, self.reported, self.now), key=lambda r: r.start):
            cell = row.job, shop.stages[row.stage]
            last = (cell not in done, row.start), plan.families.get(cell)
            lasts[row[1:3]] = max(lasts.get(row[1:3], last), last, key=lambda each: each[0])
        found, unknown = {}, []
        for (stage, machine), (rank, family) in lasts.items():
            at = np.flatnonzero(started[:, stage] & (self.machine[:, stage] == machine)), stage
            own = zip((~self.had_started[at]).tolist(), self.start[at].tolist(), strict=True)
            is_last = not running[at].any() and all(each < rank for each in own)
            if is_last and 0 <= machine < shop.machines[stage] and self._has_setups(stage):
                if family is None:
                    unknown.append(shop.machine_names[stage][machine])
                else:
                    found[stage, machine] = family
        if unknown:
            notice(
                f"the last job on {listed(unknown)} is no longer in the shop, and the plan does "
                "not name its family. So the next setup counts from the job before it; check it"
            )
        return found

    def _has_setups(self, stage: int) -> bool:
        return any(
            each.overrides("setup") and not each.treats_machines_alike(self.shop, stage)
            for each in self.shop.all_constraints
        )


def gone_work(old: OldPlan, reported: Reported, now: int) -> list[GoneRow]:
    """What the jobs that have left the shop had started."""
    rows = {row[:2]: row for row in old.gone if row.start < now}
    return list((rows | {row[:2]: row for row in reported.gone}).values())
