"""`promise`: when a new order can be ready, and at whose cost it could be sooner."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from hfs_core import InputError, Instance, Result, Schedule, Timetable, plugins
from hfs_core.errors import unknown_name
from hfs_core.limits import NO_DUE
from hfs_core.model.past import Moment
from hfs_core.toolkit import Ints
from hfs_replan.drafts import Draft
from hfs_replan.mending import Mending
from hfs_replan.moments import moment_in_ticks
from hfs_replan.replanning import Choices, by_fastest_way, refuse_own_decode, result_of, solve_for
from hfs_replan.schedules import Search, replanned
from hfs_replan.situation import Situation
from hfs_replan.steady import Option, Steady

_SETTINGS = "time_limit", "evaluator", "seed"
# A customer is waiting: the heuristic gets about the same work in every shop, half a second a run.
_OPERATIONS_AT_FULL_EFFORT, _MOST_EFFORT = 100, 1
_WEIGHS_MOST = 1000


class Promise(NamedTuple):
    """Two answers, in the user's unit.

    Attributes
    ----------
    ready, result
        When the order is ready if no other is made late, or later than it already is; and that
        plan. An order with no due time is not delayed at all.
    earliest, earliest_result, at_cost_of
        When it is ready at the earliest; that plan; and each order that this harms, with how much
        later it ends than it may.
    """

    ready: float
    result: Result
    earliest: float
    earliest_result: Result
    at_cost_of: dict[str, float]


def promise(
    instance: Instance,
    plan: Timetable | Schedule | None,
    now: Moment,
    order: str,
    **settings: Any,
) -> Promise:
    """When can the job ``order`` of the shop be ready? Other work may leave its place in ``plan``.

    ``settings`` are ``freeze``, ``reports``, ``unreported`` and ``pinned`` as in `replan`, and
    ``time_limit`` and ``evaluator``. Both times are the best that were found, and are not proven.
    """
    if order not in instance.jobs:
        raise unknown_name("order", order, instance.jobs, " (a new one must be in the book first)")
    own = [name for name in attrs.fields_dict(Choices) if name != "moves"]
    for name in set(settings).difference(own, _SETTINGS):
        raise unknown_name("setting", name, [*own, *_SETTINGS])
    refuse_own_decode(instance)
    asked = Choices(**{k: v for k, v in settings.items() if k in own}).on(instance, plan, settings)
    request, job = asked.request, instance.jobs.index(order)
    if not instance.times[job].any():
        raise InputError(f"{order} has no work at any stage")
    ticks, found = moment_in_ticks(instance, now), list[_Answers]()
    heuristic = plugins().default_heuristic()
    effort = {"effort": min(_MOST_EFFORT, _OPERATIONS_AT_FULL_EFFORT / instance.times.size)}
    of_solve = {k: v for k, v in settings.items() if k in _SETTINGS}
    of_solve |= effort if "effort" in heuristic.parameters else {}

    def solve(shop: Instance, start: Schedule | None) -> Schedule:
        start = start if heuristic.search else None
        return solve_for(request, shop, heuristic, start, of_solve).schedule

    def answer(situation: Situation, delayed: Draft, search: Search) -> Schedule:
        steady = Steady(situation, delayed, request.budget.part(0.2))
        steady.renew_tries(0.3)
        steady.mend(without=job)
        steady.is_over = request.budget.part(0.5)
        found.append(answers := _Answers(steady, job))
        answers.try_moves()
        answers.plan_afresh(search)
        return answers.safe.schedule

    request.way = answer
    past = by_fastest_way(instance, asked, ticks, solve).past
    if not found:  # A variant has replanned in its own way, which gives no promise.
        past = replanned(instance, asked, ticks, solve).past
    answers = found[-1]
    safe, first = (
        result_of(attrs.evolve(each.schedule, instance=instance, past=past), request)
        for each in (answers.safe, answers.first)
    )
    harm, units = answers.harm(answers.first), instance.to_units
    worst = np.argsort(-harm, kind="stable")[: np.count_nonzero(harm)]
    ready, earliest = (units(each.schedule.completion[job]) for each in (safe, first))
    return Promise(ready, safe, earliest, first, {instance.jobs[j]: units(harm[j]) for j in worst})


class _Answers:
    """The best two of all options that are tried: one that harms nobody, and the earliest."""

    def __init__(self, steady: Steady, job: int) -> None:
        self._steady, self._job = steady, job
        self.safe = self.first = steady.best
        due, ends = steady.situation.instance.due, steady.best.completion
        self._allowed = np.where(due < NO_DUE, np.maximum(due, ends), ends)
        self._allowed[job] = NO_DUE
        steady.watch = self._see

    def harm(self, option: Option) -> Ints:
        return (option.completion - self._allowed).clip(0)

    def _rank(self, option: Option) -> tuple[int, int, int]:
        return option.completion[self._job], int(self.harm(option).sum()), option.shifted

    def _is_sooner(self, other: Option, best: Option) -> bool:
        return self._rank(other) < self._rank(best)

    def _is_safe_and_sooner(self, other: Option, best: Option) -> bool:
        return not self.harm(other).any() and self._is_sooner(other, best)

    def _is_milder(self, other: Option, best: Option) -> bool:
        is_soon = other.completion[self._job] < self.safe.completion[self._job]
        return is_soon and self.harm(other).sum() < self.harm(best).sum()

    def _see(self, option: Option) -> None:
        self.first = option if self._is_sooner(option, self.first) else self.first
        self.safe = option if self._is_safe_and_sooner(option, self.safe) else self.safe

    def try_moves(self) -> None:
        steady, job, base = self._steady, self._job, self._steady.best
        if not steady.situation.to_do[job].any():
            return
        for prefers, first_moves in (
            (self._is_sooner, steady.job_moves),
            (self._is_safe_and_sooner, steady.job_moves),
            (self._is_safe_and_sooner, steady.loose_moves),
        ):
            steady.renew_tries(0.25)
            steady.best = base
            for moves in first_moves, *[steady.operation_moves, steady.passing_moves] * 3:
                steady.improve(moves, job, prefers)
        # The orders that the earliest plan harms may cut in too, ahead of some that have time.
        steady.renew_tries(0.3)
        steady.best = self.first
        for kind in steady.kinds_of_move:
            harm = self.harm(steady.best)
            for other in np.argsort(-harm, kind="stable")[: np.count_nonzero(harm)].tolist():
                if self.harm(steady.best)[other] and steady.situation.to_do[other].any():
                    steady.improve(kind, other, self._is_milder)

    def plan_afresh(self, search: Search) -> None:
        """The heuristic may move all the work: first harm weighs most, and then the job's end."""
        situation = self._steady.situation
        wants_no_compiling = search.request.evaluator and not situation.timer.is_compiled
        if situation.to_do[self._job].any() and not wants_no_compiling:
            self._hurry(search, self.safe, (1, _WEIGHS_MOST), 0.5)
            self._hurry(search, self.first, (_WEIGHS_MOST, 1), 1)

    def _hurry(self, search: Search, start: Option, weights: tuple[int, int], share: float) -> None:
        """``weights`` are the job's and every other's. ``share`` is of the time that is left."""
        today, is_over = self._steady.situation, search.request.budget.part(share)
        is_it = np.arange(today.instance.n_jobs) == self._job
        hurried = attrs.evolve(
            today.instance,
            objective="tardiness",
            due=np.where(is_it, today.now, self._allowed).tolist(),
            due_from=None,
            weights=np.where(is_it, *weights).tolist(),
        )
        situation = Situation(hurried, today.old, today.work, today.compiler)
        known = situation.schedule(start.draft)
        fresh = search.run(situation, known, 0.8 * share)
        if fresh and fresh.goal_costs < known.goal_costs:
            fresh = Mending(situation).moved_back(fresh, is_over)
            self._see(Option(self._steady, Draft.of(fresh), fresh.start))
