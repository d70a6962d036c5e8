"""The scalar decoder: every compiled rule, skipped stages, many machines and any times."""

import weakref
from collections.abc import MutableSequence
from typing import Any, NamedTuple

import numpy as np

from hfs_core import InputError, Instance, RuleKind, StageRules
from hfs_core.engine import Shown
from hfs_core.toolkit import Ints, mix
from hfs_numba.binding import NumbaCompiler, call_at
from hfs_numba.indices import chooser
from hfs_numba.jit import compiled, inner, pointer
from hfs_numba.layout import machines_in_use, require_plain
from hfs_numba.sequences import busy_time

_U = np.uint64
_LINEAR, _RANDOM, _PYTHON = int(RuleKind.LINEAR), int(RuleKind.RANDOM), int(RuleKind.PYTHON)
# A machine is one integer, `free time << _MACHINE_BITS | number`, so the lowest is the one to use.
_MACHINE_BITS = 10
_MACHINE_MASK = 2**_MACHINE_BITS - 1
_LONGEST_CHAIN = 8
_NONE_SHOWN = NumbaCompiler().records(Shown, 0)


class Shop(NamedTuple):
    """A shop under its rules, with the room that decoding it takes."""

    times: Ints  # [stage, job]
    totals: Ints
    machines: Ints
    skipped: Ints
    kinds: Ints
    priority: Any
    arrival_weight: Any
    room: Ints
    ranks: Any
    release: Ints
    completion: Ints  # [row, place]; if it has rows, `batch` fills them
    chooser: Ints  # only one: the address of `indices.chooser`
    shown: MutableSequence[Shown]


def shop_arrays(instance: Instance, rules: StageRules | None = None) -> Shop:
    """A plain shop for `decode`. Each thread needs its own."""
    require_plain(instance, "shop_arrays")
    rules = rules or StageRules.of(instance)
    if rules.machine_rule:
        raise InputError("shop_arrays knows no machine rules; use hfs.evaluator")
    address, shown = np.zeros(1, np.int64), _NONE_SHOWN
    if RuleKind.PYTHON in rules.kinds:
        shown = NumbaCompiler().records(Shown, instance.n_jobs)
        choose = chooser(instance, rules, shown)
        address[0] = choose.address
        weakref.finalize(address, id, choose)  # It must live as long as its address does.
    return Shop(
        instance.times.T.copy(),
        instance.times.sum(axis=1),
        np.array(machines_in_use(instance), np.int64),
        (instance.times == 0).sum(axis=0),
        np.array(rules.kinds, np.int64),
        rules.priority,
        rules.arrival_weight,
        np.zeros((8, instance.n_jobs + 1), np.int64),
        np.zeros(instance.n_jobs + 1),
        instance.release.copy(),
        np.empty((0, 0), np.int64),
        address,
        shown,
    )


@compiled
def batch(shop: Shop, sequences: Ints, seed: int, scores: Ints, record: Ints) -> bool:
    """Score each row, or return False for one with an unknown or repeated job.

    ``scores[0]`` gets the makespans, and ``scores[1]`` the idle times. Unless it is empty,
    ``record`` gets the starts and the machines, ``[2, stage, job]``.
    """
    totals, position, jobs = pointer(shop.totals), pointer(shop.room[7]), len(shop.totals)
    for row in range(len(sequences)):
        busy = busy_time(pointer(sequences[row]), sequences.shape[1], totals, position, jobs)
        if busy < 0:
            return False
        scores[0, row], last_ends = decode(shop, sequences[row], seed, record)
        scores[1, row] = last_ends - busy
        for place in range(shop.completion.shape[1]):
            shop.completion[row, place] = shop.room[0, sequences[row, place]]
    return True


@inner
def decode(shop: Shop, sequence: Ints, seed: int, record: Ints) -> tuple[int, int]:
    """The makespan, and the sum of the machines' last ends. ``record`` is as in `decode_batch`."""
    arrival, line, finished = pointer(shop.room[0]), pointer(shop.room[1]), pointer(shop.room[2])
    skippers, length = pointer(shop.room[3]), len(sequence)
    key = mixed(mixed(_U(seed)))
    for place in range(length):
        line[place], arrival[sequence[place]] = sequence[place], shop.release[sequence[place]]
        key += mixed(_U(place << 32 | sequence[place]))
    last_ends = 0
    # The line always holds the jobs in the order of their arrival at the next stage.
    for stage in range(len(shop.times)):
        if not shop.skipped[stage]:
            last_ends += _serve(shop, stage, line, length, finished, key, record)
            line, finished = finished, line
            continue
        count = skipped = 0
        for place in range(length):
            job = line[count] = skippers[skipped] = line[place]
            visits = int(shop.times[stage, job] > 0)
            count, skipped = count + visits, skipped + 1 - visits
        last_ends += _serve(shop, stage, line, count, finished, key, record)
        if not stage:
            _sort_by_release(skippers, skipped, arrival)
        for place in range(length - 1, -1, -1):
            if not skipped or (
                count and _later(arrival, finished[count - 1], skippers[skipped - 1])
            ):
                count -= 1
                line[place] = finished[count]
            else:
                skipped -= 1
                line[place] = skippers[skipped]
    return (arrival[line[length - 1]] if length else 0), last_ends


@inner
def _serve(
    shop: Shop, stage: int, visitors: Ints, count: int, finished: Ints, key: int, record: Ints
) -> int:
    """Run the stage's visitors, update their arrivals, and list them as they finish."""
    kind, machines, weight = shop.kinds[stage], shop.machines[stage], shop.arrival_weight[stage]
    times, priority = pointer(shop.times[stage]), pointer(shop.priority[stage])
    arrival, queue, ranks = pointer(shop.room[0]), pointer(shop.room[4]), pointer(shop.ranks)
    free, running = pointer(shop.room[5]), pointer(shop.room[6])
    for number in range(machines):
        free[number], running[number] = number, -1
    clock = arrived = done = 0
    for step in range(count):
        number = free[0] & _MACHINE_MASK
        # The queue holds `arrived - step` jobs; if it holds any, this one has arrived already.
        job = visitors[step]
        # Under FIFO a start may lie before the last one, which waited for its release.
        clock = max(free[0] >> _MACHINE_BITS, arrival[job] if arrived <= step else clock)
        if kind == _LINEAR:
            while arrived < count and arrival[visitors[arrived]] <= clock:
                job = visitors[arrived]
                _push(queue, ranks, arrived - step, arrived, priority[job] + weight * arrival[job])
                arrived += 1
            job = visitors[_pop(queue, ranks, arrived - step)]
        elif kind == _RANDOM or kind == _PYTHON:  # noqa: SIM109 (a tuple is slower)
            while arrived < count and arrival[visitors[arrived]] <= clock:
                arrived += 1
            chosen: Any = step
            if kind == _RANDOM:
                draw = np.int64(mixed(key + _U(stage << 32 | step)) >> _U(32))
                chosen += draw * (arrived - step) >> 32
            elif arrived > step + 1:
                shop.shown[0].clock = clock
                for place in range(step, arrived):
                    shown = shop.shown[place - step]
                    shown.job, shown.arrival = visitors[place], arrival[visitors[place]]
                chosen += call_at(shop.chooser[0], stage, arrived - step)
            for place in range(step + 1, chosen + 1):
                job, visitors[place] = visitors[place], job
        if len(record):
            record[0, stage, job], record[1, stage, job] = clock, number
        done = _list_finished(finished, done, arrival, running[number])
        arrival[job], running[number] = clock + times[job], job
        _replace_lowest(free, machines, arrival[job] << _MACHINE_BITS | number)
    last_ends = 0
    for _ in range(machines):
        last_ends += free[0] >> _MACHINE_BITS
        done = _list_finished(finished, done, arrival, running[free[0] & _MACHINE_MASK])
        _replace_lowest(free, machines, 2**63 - 1)
    return last_ends


@inner
def _sort_by_release(jobs: Ints, count: int, release: Ints) -> None:
    """Jobs that are released at 0 keep their order."""
    for done in range(1, count):
        job, place = jobs[done], done
        while place and release[jobs[place - 1]] and _later(release, jobs[place - 1], job):
            jobs[place] = jobs[place - 1]
            place -= 1
        jobs[place] = job


@inner
def _later(arrival: Ints, job: int, other: int) -> bool:
    return (arrival[job] > arrival[other]) | ((arrival[job] == arrival[other]) & (job > other))


@inner
def _list_finished(finished: Ints, done: int, arrival: Ints, job: int) -> int:
    """Machines fall free in order of time, so only ties need sorting."""
    if job < 0:
        return done
    place = done
    while place and _later(arrival, finished[place - 1], job):
        finished[place] = finished[place - 1]
        place -= 1
    finished[place] = job
    return done + 1


@inner
def _replace_lowest(free: Ints, size: int, new: int) -> None:
    """A few machines are kept sorted, without a branch; many are kept as a heap."""
    place = 0
    if size <= _LONGEST_CHAIN:
        while place < size - 1:
            free[place], new = min(free[place + 1], new), max(free[place + 1], new)
            place += 1
    else:
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += int(child + 1 < size and free[child + 1] < free[child])
            if free[child] >= new:
                break
            free[place], place = free[child], child
    free[place] = new


@inner
def _push(queue: Ints, ranks: Any, size: int, entry: int, rank: float) -> None:
    """Entries come in order of arrival, so a new one loses every tie."""
    while size and rank < ranks[(size - 1) >> 1]:
        parent = (size - 1) >> 1
        queue[size], ranks[size], size = queue[parent], ranks[parent], parent
    queue[size], ranks[size] = entry, rank


@inner
def _pop(queue: Ints, ranks: Any, size: int) -> int:
    first, last, place = queue[0], size - 1, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += int(_ahead(queue, ranks, child + 1, child) & (child + 1 < last))
        if _ahead(queue, ranks, last, child):
            break
        queue[place], ranks[place], place = queue[child], ranks[child], child
    queue[place], ranks[place] = queue[last], ranks[last]
    return first


@inner
def _ahead(queue: Ints, ranks: Any, a: int, b: int) -> bool:
    return (ranks[a] < ranks[b]) | ((ranks[a] == ranks[b]) & (queue[a] < queue[b]))


mixed = inner(mix)
