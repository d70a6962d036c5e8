"""When a job waits for its own line."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hfs_core import Schedule, Span
from hfs_core.toolkit import Ints


def waits_for_own_line(schedule: Schedule, line_of: Ints) -> Iterator[Span]:
    """Its machine has other work, while one of another line is free and could run it.

    ``line_of[stage, machine]`` is negative for a machine of no line.
    """
    shop, spans = schedule.instance, schedule.spans()
    used = np.where(schedule.machine >= 0, line_of[np.arange(shop.n_stages), schedule.machine], -1)
    for stage, count in enumerate(shop.machines):
        # Only its other operations tie a job to a line.
        own, lines = np.delete(used, stage, axis=1).max(axis=1, initial=-1), line_of[stage, :count]
        barred = (own[:, None] >= 0) & (lines >= 0) & (lines != own[:, None])
        barred &= shop.machine_times(stage).T > 0
        if not barred.any():
            continue
        edges, works, is_free = _machine_states(schedule, stage, spans)
        for machine in range(count):
            groups = defaultdict(list)
            for job in np.flatnonzero(schedule.machine[:, stage] == machine).tolist():
                groups[tuple(barred[job].tolist())].append(job)
            for others, jobs in groups.items():
                chosen = works[machine] & is_free[list(others)].any(axis=0)
                runs = edges[np.diff(chosen, prepend=False, append=False)].reshape(-1, 2)
                for job in jobs if len(groups) > 1 else [-1]:
                    near = runs[:, 1] > schedule.arrival[job, stage]
                    near &= runs[:, 0] < schedule.start[job, stage]
                    for times in runs[near | (job < 0)].tolist():
                        yield Span("waiting for its own line", job, stage, machine, *times)


def _machine_states(
    schedule: Schedule, stage: int, spans: list[Span]
) -> tuple[Ints, NDArray[np.bool_], NDArray[np.bool_]]:
    """Times, and ``[machine, stretch between two]``: whether it works, and whether it is free."""
    shop, count = schedule.instance, schedule.instance.machines[stage]
    work = np.column_stack([t[:, stage] for t in (schedule.machine, schedule.start, schedule.end)])
    work = work[work[:, 0] >= 0]
    rest = [span[3:] for span in spans if span.stage == stage]
    rest += [(k, *t) for k in range(count) for t in shop.closed(stage, k, 0, work[:, 2].max())]
    taken = np.array([*work, *rest], np.int64)
    edges = np.unique(np.append(taken[:, 1:], 0))

    def covered(rows: Ints) -> NDArray[np.bool_]:
        changes = np.zeros((count, len(edges)), np.int64)
        np.add.at(changes, (rows[:, :1], np.searchsorted(edges, rows[:, 1:])), [1, -1])
        return changes.cumsum(axis=1)[:, :-1] > 0

    return edges, covered(work), ~covered(taken)
