"""Where a late job's time went."""

import itertools
from collections import defaultdict
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from hfs_core import Schedule, Span, evaluator
from hfs_core.toolkit import NO_PLAN, Ints
from hfs_views.lengths import format_length

# Past this many breaks of one machine, the rest count as waiting.
_MOST_BREAKS = 100_000
_SETUPS, _CLOSED = "setups", "closed hours"
_ON_PURPOSE = "waiting on purpose"


class _Fields(NamedTuple):
    job: str
    late: float
    work: float
    setups: float
    closed: float
    lags: float
    waits: dict[str, float]
    alone: float
    text: str


class Lateness(_Fields):
    """One late job, in the user's unit. From ``work`` to ``waits``, they add up to its flow time.

    ``setups`` and ``closed`` are those of its machines while it was there. ``waits`` is the rest of
    its time in each stage's queue. ``alone`` is how late it would be in an empty shop, or 0.
    It is 0 too for a job that has started.

    ``parts`` is the same time by the words of ``text``, with each constraint's share of the waits
    apart. It is no field, so that the tuple keeps its length.
    """

    parts: Mapping[str, float] = MappingProxyType({})


def why_late(schedule: Schedule) -> list[Lateness]:
    """A record for each late job, the latest first."""
    shop, late = schedule.instance, schedule.late_jobs()
    if not late:
        return []
    index = {name: job for job, name in enumerate(shop.jobs)}
    jobs = np.array([index[name] for name in late])
    # A compiled evaluator could take seconds to get ready for these few operations.
    ends = evaluator(shop, name="numpy").score(jobs[:, None]).makespan
    # The decoder may choose a slower line than the plan did.
    best = np.minimum(ends, schedule.completion[jobs])
    alone = np.where(ends < NO_PLAN, np.maximum(best - shop.due[jobs], 0), 0)
    if schedule.past:
        alone[schedule.past.started[jobs].any(axis=1)] = 0
    parts, waits = _time_spent(schedule)
    found = []
    for name, job, by in zip(late, jobs, map(shop.to_units, alone), strict=True):
        times = {words: shop.to_units(ticks[job]) for words, ticks in parts.items()}
        longest = sorted(times.items(), key=lambda each: -each[1])
        spent = [f"{format_length(shop, time)} {words}" for words, time in longest[:5] if time]
        text = f"Its time went to: {', '.join(spent) or 'nothing'}."
        if by:
            text += f" Even alone in the shop it would be {format_length(shop, by)} late."
        queues = {s: shop.to_units(t) for s, t in zip(shop.stages, waits[job], strict=True) if t}
        work, setups, closed, lags, *_ = times.values()
        found.append(Lateness(name, late[name], work, setups, closed, lags, queues, by, text))
        found[-1].parts = times
    return found


def waiting_times(schedule: Schedule) -> Ints:
    """``[job, stage]`` in ticks: how long the job waited there, as in `Lateness.waits`.

    Lags, closed hours and setups are no waiting.
    """
    return _time_spent(schedule)[1]


def _time_spent(schedule: Schedule) -> tuple[dict[str, Ints], Ints]:
    """Each job's time by what it went to, and ``waits[job, stage]`` with the constraints' share."""
    shop, start, work = schedule.instance, schedule.start, schedule.busy()[0]
    queued = np.where(shop.times > 0, start - np.minimum(schedule.arrival, start), 0)
    reasons, lost = _in_queues(schedule, start - queued)
    flow, lasted = schedule.completion - shop.release, (schedule.end - start).sum(axis=1)
    parts = {
        "work": work.sum(axis=1),
        _SETUPS: lost[0].sum(axis=1),
        _CLOSED: lost[1].sum(axis=1) + lasted - work.sum(axis=1),
        # Reported work may begin before the job's release, or before its previous stage ends.
        "lags": np.maximum(flow - lasted - queued.sum(axis=1), 0),
    }
    labels = [*(f"waiting for {stage}" for stage in shop.stages), *reasons[2:]]
    rest = [*(queued - lost.sum(axis=0)).T, *lost[2:].sum(axis=2)]
    for words, ticks in zip(labels, rest, strict=True):
        parts[words] = parts.get(words, 0) + ticks
    return parts, queued - lost[0] - lost[1]


def _in_queues(schedule: Schedule, arrival: Ints) -> tuple[list[str], Ints]:
    """The reasons to wait, and ``lost[reason, job, stage]``. The first two are not constraints'."""
    shop, reasons = schedule.instance, {_SETUPS: 0, _CLOSED: 1}
    setups = (s._replace(kind=_SETUPS, job=-1) for s in schedule.spans() if s.kind == "setup")
    claims: dict[tuple[int, int, int], list[tuple[int, int, int]]] = defaultdict(list)
    for words, job, stage, machine, start, end in (
        *setups,
        *schedule.wait_reasons(),
        *_delays(schedule),
    ):
        if start < end:
            claims[job, stage, machine].append(
                (reasons.setdefault(words, len(reasons)), start, end)
            )
    lost = np.zeros((len(reasons), *arrival.shape), np.int64)
    for stage in range(shop.n_stages) if shop.additions or claims else ():
        for machine in set(schedule.machine[:, stage].tolist()) - {-1}:
            jobs = np.flatnonzero(schedule.machine[:, stage] == machine)
            queued = np.array([arrival[jobs, stage], schedule.start[jobs, stage]])
            breaks = shop.closed(stage, machine, queued.min(), queued.max())
            closed = ((1, *each) for each in itertools.islice(breaks, _MOST_BREAKS))
            common = np.array([*closed, *claims[-1, stage, machine]], np.int64).reshape(-1, 3)
            lost[:, jobs, stage] = _shared_out(common, queued, len(reasons))
            for job, window in zip(jobs.tolist(), queued.T, strict=True):
                if own := claims.get((job, stage, machine)):
                    near = common[(common[:, 1] < window[1]) & (common[:, 2] > window[0])]
                    spans = np.vstack([near, own])
                    lost[:, [job], stage] = _shared_out(spans, window[:, None], len(reasons))
    return list(reasons), lost


def _delays(schedule: Schedule) -> list[Span]:
    """When a machine stands still before a job that is there, if the objective asks for waiting."""
    if not any(getattr(each, "waiting", None) for each in schedule.instance.objective.parts):
        return []
    ready, past = np.maximum(schedule.arrival, schedule.machine_free), schedule.past
    ready = np.maximum(ready, past.now) if past else ready
    return [
        Span(
            _ON_PURPOSE,
            -1,
            s,
            schedule.machine.item(j, s),
            ready.item(j, s),
            schedule.start.item(j, s),
        )
        for j, s in np.argwhere((ready < schedule.start) & (schedule.machine >= 0)).tolist()
    ]


def _shared_out(spans: Ints, windows: Ints, reasons: int) -> Ints:
    """``[reason, window]``, from rows of reason, start and end. The lowest reason gets a tick."""
    edges = np.unique(np.append(spans[:, 1:], windows))
    left, at = np.diff(edges), np.searchsorted(edges, windows)
    found = np.zeros((reasons, windows.shape[1]), np.int64)
    for reason in np.unique(spans[:, 0]):
        sides = np.sort(spans[spans[:, 0] == reason, 1:].T)
        begun, ended = (np.searchsorted(side, edges[:-1], "right") for side in sides)
        taken = left * (begun > ended)
        left -= taken
        found[reason] = np.diff(np.append(0, taken.cumsum())[at], axis=0)[0]
    return found
