"""The chain of operations that sets the makespan."""

from collections.abc import Iterator

import numpy as np

from hfs_core import Schedule

Step = tuple[int, int]


def critical_path(schedule: Schedule) -> list[Step]:
    """``(job, stage)`` pairs in time order, the last ending at the makespan.

    Each starts just as the one before ends, and is of the same job or on the same machine. The
    path reaches as far back as any such chain: to 0, to a release, or to needless idle time.

    It is empty under constraints and in a replanned schedule, since what a delay does there is not
    known, and under another objective, where the finish is not what counts.
    """
    if schedule.instance.features - {"release"} or schedule.past:
        return []
    start, end, visits = schedule.start, schedule.end, schedule.instance.times > 0

    def predecessors(job: int, stage: int) -> Iterator[Step]:
        begin = start[job, stage]
        for earlier in np.flatnonzero(visits[job] & (end[job] == begin)).tolist():
            yield job, earlier
        same_machine = schedule.machine[:, stage] == schedule.machine[job, stage]
        for other in np.flatnonzero(same_machine & (end[:, stage] == begin)).tolist():
            yield other, stage

    # A tie can lead to a dead end, so this searches backwards rather than walks.
    last = np.argwhere(visits & (end == schedule.makespan_ticks)).tolist()
    pending: list[Step] = [(job, stage) for job, stage in last]
    successor: dict[Step, Step | None] = dict.fromkeys(pending)
    while pending and start[pending[-1]] > 0:
        current = pending.pop()
        for before in predecessors(*current):
            if before not in successor:
                successor[before] = current
                pending.append(before)

    path = []
    step = min(successor, key=lambda each: start[each], default=None)
    while step is not None:
        path.append(step)
        step = successor[step]
    return path
