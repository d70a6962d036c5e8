"""One sequence into starts and machines, in plain Python, under any rule."""

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np

from hfs_core import Instance, Queue, RuleKind, StageRules
from hfs_core.toolkit import Ints, random_draws
from hfs_factory.ticks import StageTable, Tables


class _Machines:
    """A stage's machines, as the jobs are put on them."""

    def __init__(self, table: StageTable) -> None:
        self.table, self.times = table, table.times.T.tolist()
        self.free, self.last = [0] * len(table.times), [-1] * len(table.times)

    def best_for(self, job: int, arrival: int) -> tuple[int, int, int]:
        """The machine on which the job would end first, and its start and end there."""
        options = []
        for machine, time in enumerate(self.times[job]):
            if time:
                free, setup = self.free[machine], self.table.setup(machine, self.last[machine], job)
                start, end = self.table.place(job, machine, arrival, free, setup)
                options.append((end, setup, free, machine, start))
        end, _, _, machine, start = min(options)
        return machine, start, end


def decode(
    instance: Instance, shop: Tables, sequence: Ints, rules: StageRules, seed: int
) -> tuple[Ints, Ints]:
    start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
    arrival = instance.release.copy()
    for stage, table in enumerate(shop.stages):
        jobs = sequence[instance.times[sequence, stage] > 0]
        if stage:
            # The sort is stable, so jobs that arrive at 0 keep the sequence's order.
            jobs = jobs[np.lexsort((np.where(arrival[jobs] > 0, jobs, 0), arrival[jobs]))]
        machines, order = _Machines(table), jobs.tolist()
        if rules.kinds[stage] != RuleKind.FIFO:
            draws = random_draws(sequence[None], seed, stage)[0].tolist()
            order = _by_rule(Queue(instance, stage, jobs, arrival[jobs]), rules, draws, machines)
        for job in order:
            chosen, start[job, stage], end = machines.best_for(job, arrival.item(job))
            machines.free[chosen], machines.last[chosen] = end, job
            machine[job, stage], arrival[job] = chosen, end + table.lags[job]
    return start, machine


def _by_rule(
    coming: Queue, rules: StageRules, draws: list[int], machines: _Machines
) -> Iterator[int]:
    """The rule chooses among the jobs that are there when the longest waiting one could start."""
    stage, jobs, arrivals = coming.stage, coming.jobs.tolist(), coming.arrivals.tolist()
    kind, priority = rules.kinds[stage], np.zeros(len(jobs))
    if kind == RuleKind.LINEAR:
        priority = rules.priority[stage, jobs] + rules.arrival_weight[stage] * coming.arrivals
    # Equal priorities go to the back, so the other kinds' queues stay in order of arrival.
    entries = list(zip(priority.tolist(), range(len(jobs)), strict=True))
    queue: list[Any] = []
    served = [False] * len(jobs)
    oldest = arrived = clock = 0
    for step in range(len(jobs)):
        while served[oldest]:
            oldest += 1
        clock = max(clock, machines.best_for(jobs[oldest], arrivals[oldest])[1])
        while arrived < len(jobs) and arrivals[arrived] <= clock:
            heapq.heappush(queue, entries[arrived])
            arrived += 1
        if kind == RuleKind.RANDOM:
            _, chosen = queue.pop(draws[step] * len(queue) >> 32)
        elif kind == RuleKind.PYTHON:
            waiting = [place for _, place in queue]
            shown = Queue(coming.instance, stage, coming.jobs[waiting], coming.arrivals[waiting])
            _, chosen = queue.pop(rules.rules[stage].ask(shown, clock))
        else:
            _, chosen = heapq.heappop(queue)
        served[chosen] = True
        yield jobs[chosen]
