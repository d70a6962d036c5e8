"""The factory's evaluator that needs only NumPy: all candidates take each step together."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfs_core import Instance, RuleKind, Scores, StageRules
from hfs_core.engine import EngineEvaluator
from hfs_core.toolkit import Ints, as_jobs, random_draws
from hfs_factory.calendars import FOREVER, Calendar
from hfs_factory.features import all_tables
from hfs_factory.ticks import StageTable
from hfs_factory.variant import only_features

# With fewer candidates, the engine is faster than a NumPy call for each step.
_FEWEST_TOGETHER = 2


def feature_refusal(instance: Instance) -> str | None:
    if instance.objective.sees_whole_plan:
        return "it gives only completion times"
    if not instance.is_constrained:
        return "the shop is not a factory"
    return None if only_features(instance) else "it knows only a factory's constraints"


class NumpyFactoryEvaluator(EngineEvaluator):
    """Batched NumPy, for factories."""

    name, family, speed = "factory-numpy", "numpy", 2.0
    handles = ("release", "objectives", "constraints")

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        in_python = [f"the rule {each.name} is Python code" for each in rules.rules if each.pick]
        return feature_refusal(instance) or next(iter(in_python), None)

    def score(self, sequences: ArrayLike) -> Scores:
        sequences = as_jobs(sequences, 2)
        is_wrong = (np.diff(np.sort(sequences), prepend=-1, append=self.instance.n_jobs) < 1).any()
        if is_wrong or len(sequences) < _FEWEST_TOGETHER or not sequences.size:
            return super().score(sequences)
        rows = np.arange(len(sequences))[:, None]
        jobs, arrival = sequences, self.instance.release[sequences]
        last_ends = np.zeros(len(sequences), np.int64)
        for stage, table in enumerate(all_tables(self.instance).stages):
            if stage:
                # Jobs that have not started yet keep the sequence's order.
                order = np.lexsort((jobs * (arrival > 0), arrival))
                jobs, arrival = jobs[rows, order], arrival[rows, order]
            machines = _Machines(table, len(jobs))
            if self.rules.kinds[stage] == RuleKind.FIFO:
                ends = np.array(list(map(machines.serve, jobs.T.copy(), arrival.T.copy()))).T
            else:
                draws = random_draws(sequences, self.seed, stage)
                ends = self._by_rule(stage, machines, jobs, arrival, draws)
            arrival = ends + table.lags[jobs]
            last_ends += machines.free.sum(axis=0)
        return self.scores_of(arrival, jobs, last_ends)

    def _by_rule(
        self, stage: int, machines: "_Machines", jobs: Ints, arrival: Ints, draws: Ints
    ) -> Ints:
        rows, pending = np.arange(len(jobs)), self.instance.times[jobs, stage] > 0
        priority = self.rules.priority[stage][jobs] + self.rules.arrival_weight[stage] * arrival
        rank = priority.argsort(axis=1, kind="stable").argsort(axis=1)
        ends, clock = arrival.copy(), np.zeros(len(jobs), np.int64)
        # Partial sequences may hold different jobs, so some candidates finish the stage first.
        for step in range(pending.sum(axis=1).max()):
            oldest, serving = pending.argmax(axis=1), pending.any(axis=1)
            clock = np.maximum(clock, machines.start_of(jobs[rows, oldest], arrival[rows, oldest]))
            waiting = pending & (arrival <= clock[:, None])
            if self.rules.kinds[stage] == RuleKind.RANDOM:
                counts = waiting.cumsum(axis=1)
                chosen = (counts > (draws[:, step] * counts[:, -1] >> 32)[:, None]).argmax(axis=1)
            else:
                chosen = np.where(waiting, rank, FOREVER).argmin(axis=1)
            end = machines.serve(jobs[rows, chosen], arrival[rows, chosen], serving)
            ends[rows[serving], chosen[serving]] = end[serving]
            pending[rows, chosen] = False
        return ends


class _Machines:
    """A stage's machines in every candidate. The arrays are ``[machine, candidate]``."""

    def __init__(self, table: StageTable, candidates: int) -> None:
        self.table, count = table, len(table.times)
        self.columns = np.arange(candidates)
        self.free, self.worked = np.zeros((2, count, candidates), np.int64)
        self.family = np.full((count, candidates), -1)
        self.by_calendar: dict[Calendar, list[int]] = {}
        for number, calendar in enumerate(table.calendars):
            if not calendar.always_open:
                self.by_calendar.setdefault(calendar, []).append(number)

    def serve(self, jobs: Ints, arrival: Ints, serving: NDArray[np.bool_] | bool = True) -> Ints:
        """Put each candidate's job on its best machine. One that skips ends on arrival."""
        best, work, time, end = self._best(jobs, arrival)
        serving = serving & (time > 0)
        taken = best[serving], self.columns[serving]
        self.free[taken], self.worked[taken] = end[serving], (work + time)[serving]
        self.family[taken] = self.table.family[jobs[serving]]
        return np.where(serving, end, arrival)

    def start_of(self, jobs: Ints, arrival: Ints) -> Ints:
        best, start, _, _ = self._best(jobs, arrival)
        for calendar, numbers in self.by_calendar.items():
            there = np.isin(best, numbers)
            start[there] = calendar.moment(start[there])
        return start

    def _best(self, jobs: Ints, arrival: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """The machine, and there the first working tick, the time and the end."""
        table, family = self.table, self.table.family[jobs]
        time, first = table.times[:, jobs], table.first[:, family]
        setup = np.where(self.family < 0, first, table.between[self.family, family])
        ready = np.empty_like(time)
        ready[:] = arrival
        for calendar, numbers in self.by_calendar.items():
            ready[numbers] = calendar.worked(arrival)
        work = np.maximum(ready + setup if table.needs_job else ready, self.worked + setup)
        end = work + time
        for calendar, numbers in self.by_calendar.items():
            if table.unbroken:
                work[numbers] = calendar.first_fit(work[numbers], time[numbers])
            end[numbers] = calendar.moment(work[numbers] + time[numbers] - 1) + 1
        end[time == 0] = FOREVER
        key = end
        for next_key in setup, self.free:
            key = np.where(key == key.min(axis=0), next_key, FOREVER)
        best = key.argmin(axis=0)
        return best, work[best, self.columns], time[best, self.columns], end[best, self.columns]
