"""Where a late job's time went."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hfs_core import Context, Schedule
from hfs_core.toolkit import Ints

# Past this many breaks of one machine, the rest count as waiting.
_MOST_BREAKS = 100_000


class Lateness(NamedTuple):
    """One late job, in the user's unit. From ``work`` to ``waits``, they add up to its flow time.

    ``setups`` and ``closed`` are those of its machines while it was there. ``waits`` is the rest of
    its time in each stage's queue. ``alone`` is how late it would be in an empty shop, or 0.
    """

    job: str
    late: float
    work: float
    setups: float
    closed: float
    lags: float
    waits: dict[str, float]
    alone: float
    text: str


def why_late(schedule: Schedule) -> list[Lateness]:
    """A record for each late job, the latest first."""
    shop, late = schedule.instance, schedule.late_jobs()
    if not late:
        return []
    index = {name: job for job, name in enumerate(shop.jobs)}
    jobs = np.array([index[name] for name in late])
    alone = Context(shop).evaluator.score(jobs[:, None]).makespan - shop.due[jobs]
    parts, waits = _time_spent(schedule)
    labels = ["work", "setups", "closed hours", "lags", *(f"waiting for {s}" for s in shop.stages)]
    found = []
    for name, job, by in zip(late, jobs, np.maximum(alone, 0), strict=True):
        times = list(map(shop.to_units, [*parts[:, job], *waits[job]]))
        longest = sorted(zip(times, labels, strict=True), key=lambda each: -each[0])
        spent = [f"{shop.format_time(time)} {label}" for time, label in longest[:5] if time]
        text = f"Its time went to: {', '.join(spent) or 'nothing'}."
        if by:
            text += (
                f" Even alone in the shop it would be {shop.format_time(shop.to_units(by))} late."
            )
        work, setups, closed, lags, *by_stage = times
        queues = {stage: time for stage, time in zip(shop.stages, by_stage, strict=True) if time}
        found.append(
            Lateness(name, late[name], work, setups, closed, lags, queues, shop.to_units(by), text)
        )
    return found


def _time_spent(schedule: Schedule) -> tuple[Ints, Ints]:
    """``[work, setups, closed or lags, job]``, and ``waits[job, stage]``."""
    shop, variant, start, end = (
        schedule.instance,
        schedule.instance.variant,
        schedule.start,
        schedule.end,
    )
    parts, waits = np.zeros((4, shop.n_jobs), np.int64), np.zeros_like(start)
    work, lags = (
        (variant.busy(schedule)[0], variant.lags(shop)) if variant else (shop.times, 0 * start)
    )
    parts[0], parts[3] = work.sum(axis=1), lags.sum(axis=1)
    parts[2] = (end - start - work).sum(axis=1)
    setups: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for span in schedule.spans():
        if span.kind == "setup":
            setups.setdefault((span.stage, span.machine), []).append((span.start, span.end))
    arrival = shop.release.copy()
    for stage in range(shop.n_stages):
        for machine in set(schedule.machine[:, stage].tolist()) - {-1}:
            jobs = np.flatnonzero(schedule.machine[:, stage] == machine)
            queued = np.array([arrival[jobs], start[jobs, stage]])
            breaks = (
                variant.closed(shop, stage, machine, queued.min(), queued.max()) if variant else ()
            )
            lost = [
                _overlap(each, queued)
                for each in (sorted(setups.get((stage, machine), ())), breaks)
            ]
            parts[1:3, jobs] += lost
            waits[jobs, stage] = queued[1] - queued[0] - sum(lost)
            arrival[jobs] = end[jobs, stage] + lags[jobs, stage]
    return parts, waits


def _overlap(spans: Iterable[tuple[int, int]], windows: Ints) -> Ints:
    """How much of the sorted spans lies in each window."""
    edges = np.array([(0, 0), *itertools.islice(spans, _MOST_BREAKS)])
    before = np.append(0, np.diff(edges).cumsum().repeat(2)[:-1])
    return np.diff(np.rint(np.interp(windows, edges.ravel(), before)), axis=0)[0].astype(np.int64)
