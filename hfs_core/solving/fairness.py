"""Two promises that hold for every search: it keeps a limit on evaluations or refuses it, and it
ends no worse than it began.
"""

import functools
from collections.abc import Callable
from typing import Protocol, TypeVar

import attrs

from hfs_core.decoding.run import Run
from hfs_core.decoding.watch import DOES_NOT_COUNT, HOW_TO_COUNT, SearchWatch, cheapest
from hfs_core.errors import InputError
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule
from hfs_core.solving.binding import Binding


class _Context(Protocol):
    @property
    def instance(self) -> Instance: ...
    @property
    def start(self) -> Schedule | None: ...
    @property
    def _run(self) -> Run: ...


C = TypeVar("C", bound=_Context)


def kept_fair(run_heuristic: Callable[[Binding, C], Schedule]) -> Callable[[Binding, C], Schedule]:
    """Wraps the function that runs every heuristic, also one that another calls."""

    @functools.wraps(run_heuristic)
    def run_fairly(binding: Binding, context: C) -> Schedule:
        run = context._run
        if run.clock == "evaluations" and not binding.heuristic.counts_evaluations:
            raise _refusal(binding, DOES_NOT_COUNT)
        outer, before = run.watch, run.evaluations
        watch = SearchWatch(context.instance, binding.reverse) if binding.heuristic.search else None
        run.watch = watch
        try:
            answer = run_heuristic(binding, context)
        finally:
            run.watch = outer
        counted = run.evaluations - before
        if watch:
            with run.off_clock():
                start = cheapest(context.start, watch.start)
                gained = start is None or answer.goal_costs < start.goal_costs
                if start and start.goal_costs < answer.goal_costs:
                    answer = attrs.evolve(start, instance=context.instance)
            # With no gain it may have had nothing to do, and so may a search of one or two jobs.
            searched = gained and context.instance.n_jobs > 2
            silent = run.clock == "evaluations" and counted == watch.counted_by_others
            if searched and silent and run.spent < 1:
                raise _refusal(binding, f"{DOES_NOT_COUNT}. {HOW_TO_COUNT}")
        if outer:
            outer.counted_by_others += counted
            with run.off_clock():
                outer.note_start(answer)
        return answer

    return run_fairly


def _refusal(binding: Binding, reason: str) -> InputError:
    return InputError(f"{binding.culprit}: {reason}")
