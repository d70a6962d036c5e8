"""What the kernel does with a request and with the completion times.

A request is ``sequences`` and a ``job``. If the job is not -1, there is one sequence, and the
candidates are the job's insertions into it. ``scores`` has the rows below, and a column for each
candidate. Under an objective in Python, ``completion[candidate, job]`` is filled too.
"""

from hfs_core import ObjectiveKind
from hfs_core.toolkit import Ints
from hfs_factory.compiled.layout import Goal
from hfs_numba.kernels import inlined, inner

MAKESPAN, IDLE, COST = range(3)
_LATE_JOBS, _MAX_TARDINESS = int(ObjectiveKind.LATE_JOBS), int(ObjectiveKind.MAX_TARDINESS)
_PYTHON = int(ObjectiveKind.PYTHON)


@inner
def begin(goal: Goal, sequences: Ints, job: int, scores: Ints) -> bool:
    """Starts each idle time at minus the jobs' times. False if a job is unknown or repeated."""
    seen, busy = goal.seen, 0
    for each in range(len(seen)):
        seen[each] = -1
    for row in range(scores.shape[1]):
        if row < len(sequences):
            busy = 0
            for place in range(sequences.shape[1] + (job >= 0)):
                each = sequences[row, place] if place < sequences.shape[1] else job
                if not 0 <= each < len(seen) or seen[each] == row:
                    return False
                seen[each] = row
                busy += goal.totals[each]
        scores[MAKESPAN, row], scores[IDLE, row], scores[COST, row] = 0, -busy, 0
    return True


@inlined
def job_at(sequences: Ints, job: int, candidate: int, place: int) -> int:
    if job < 0:
        return sequences[candidate, place]
    return job if place == candidate else sequences[0, place - (place > candidate)]


@inlined
def add_job(goal: Goal, scores: Ints, completion: Ints, candidate: int, job: int, end: int) -> None:
    past = max(end - goal.target[job], 0)
    if goal.kind == _PYTHON:
        completion[candidate, job] = end
    elif goal.kind == _MAX_TARDINESS:
        scores[COST, candidate] = max(scores[COST, candidate], past)
    else:
        counted = min(past, 1) if goal.kind == _LATE_JOBS else past
        scores[COST, candidate] += counted * goal.weights[job]
