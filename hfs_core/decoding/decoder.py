"""One sequence into start times and machines, in plain Python, under any rule."""

import heapq
from typing import Any, NamedTuple

import numpy as np

from hfs_core.decoding import draws
from hfs_core.decoding.engine_decoder import EngineDecoder
from hfs_core.decoding.queues import Queue
from hfs_core.decoding.rules import RuleKind, StageRules
from hfs_core.model.addition import blaming
from hfs_core.model.arrays import Ints, frozen
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import ends_of
from hfs_core.model.variant import Variant


class Decoded(NamedTuple):
    """Arrays by job, of which only the sequence's count, and the sum of the machines' last ends."""

    start: Ints
    machine: Ints
    completion: Ints
    last_ends: int


def decode(instance: Instance, rules: StageRules, sequence: Ints, seed: int) -> Decoded:
    """By a variant's own decoding, by the engine, or in a faster way for a plain shop."""
    if instance.variant and instance.variant.decodes_itself:
        start, machine = _by_variant(instance.variant, instance, rules.fresh(), sequence, seed)
    elif instance.needs_engine or rules.machine_rule:
        start, machine = EngineDecoder(instance, rules).decode(sequence, seed)
    else:
        return _decode_plain(instance, rules.fresh(), sequence, seed)
    present = np.zeros(instance.times.shape, bool)
    present[sequence] = instance.times[sequence] > 0
    start, machine = start * present, np.where(present, machine, -1)
    end = ends_of(instance, start, machine)
    last_ends = np.zeros((machine.max() + 2, instance.n_stages), np.int64)
    np.maximum.at(last_ends, (machine, np.arange(instance.n_stages)), end)
    return Decoded(start, machine, np.maximum(end.max(1), instance.release), int(last_ends.sum()))


def _by_variant(
    variant: Variant, instance: Instance, rules: StageRules, sequence: Ints, seed: int
) -> tuple[Ints, Ints]:
    with blaming(variant):
        if not variant.overrides("decode"):
            raise TypeError("a variant with its own ends needs its own decode")
        start, machine = map(np.asarray, variant.decode(instance, frozen(sequence), rules, seed))
        shape = instance.times.shape
        if any(each.shape != shape or each.dtype.kind not in "iu" for each in (start, machine)):
            raise TypeError(f"decode must give two tables of whole numbers of shape {shape}")
    return start, machine


def _decode_plain(instance: Instance, rules: StageRules, sequence: Ints, seed: int) -> Decoded:
    start, machine = np.zeros_like(instance.times), np.zeros_like(instance.times)
    arrival = instance.release.copy()
    key = draws.sequence_keys(sequence[None], seed) if RuleKind.RANDOM in rules.kinds else None
    last_ends = 0
    for stage, kind in enumerate(rules.kinds):
        jobs = sequence[instance.times[sequence, stage] > 0]
        if stage:
            # The sort is stable, so jobs that arrive at 0 keep the sequence's order.
            jobs = jobs[np.lexsort((np.where(arrival[jobs] > 0, jobs, 0), arrival[jobs]))]
        arrivals, times = arrival[jobs].tolist(), instance.times[jobs, stage].tolist()
        count = len(jobs)
        priority = np.zeros(count)
        if kind == RuleKind.LINEAR:
            priority = rules.priority[stage, jobs] + rules.arrival_weight[stage] * arrival[jobs]
        elif kind == RuleKind.RANDOM:
            draw = draws.stage_draws(key, stage, count)[0].tolist()
        entries = list(zip(priority.tolist(), range(count), strict=True))
        free = [(0, number) for number in range(instance.machines[stage])]
        starts, machines = [0] * count, [0] * count
        queue: list[Any] = []
        arrived = clock = 0
        for step in range(count):
            free_at, number = free[0]
            # The first stage keeps to the sequence, whatever the release times.
            clock = max(clock if stage else 0, free_at, 0 if queue else arrivals[arrived])
            while arrived < (count if stage else step + 1) and arrivals[arrived] <= clock:
                # Equal priorities go to the back, so the other kinds' queues stay in order.
                heapq.heappush(queue, entries[arrived])
                arrived += 1
            if kind == RuleKind.RANDOM:
                _, chosen = queue.pop(draw[step] * len(queue) >> 32)
            elif kind == RuleKind.PYTHON:
                waiting = jobs[[place for _, place in queue]]
                shown = Queue(instance, stage, waiting, arrival[waiting], number)
                _, chosen = queue.pop(rules.rules[stage].ask(shown, clock))
            else:
                _, chosen = heapq.heappop(queue)
            starts[chosen], machines[chosen] = clock, number
            heapq.heapreplace(free, (clock + times[chosen], number))
        start[jobs, stage], machine[jobs, stage] = starts, machines
        arrival[jobs] = start[jobs, stage] + instance.times[jobs, stage]
        last_ends += sum(free_at for free_at, _ in free)
    return Decoded(start, machine, arrival, last_ends)
