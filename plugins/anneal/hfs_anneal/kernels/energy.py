"""What the search minimises. The *energy* is the cost, smoothed where the cost is flat."""

from typing import Any, NamedTuple

from hfs_anneal.kernels.lanes import as_float, larger, load, smaller, where
from hfs_numba.kernels import inlined, pointer


class Energy(NamedTuple):
    """The sum of four parts, of which the last three have a factor each.

    1. Each job's time past its target and the ``grace``, up to the ``cap``, by its weight.
       A job that is past them at all counts ``jump`` more.
    2. The longest time past a target.
    3. The makespan.
    4. The sum of the machines' last ends.
    """

    target: Any
    weights: Any
    grace: int
    cap: int
    jump: int
    per_worst: float
    per_makespan: float
    per_last_end: float


@inlined
def energy_of(
    energy: Energy, jobs: Any, same: int, completion: Any, rows: Any, last_ends: Any
) -> Any:
    """The ``same`` first jobs end at their ``completion`` in all lanes; the rest as in ``rows``."""
    target = pointer(energy.target)
    total, worst, makespan = 0.0, 0, 0
    for place in range(same):
        job = jobs[place]
        past = completion[job] - target[job]
        total += _of_job(energy, job, past)
        worst, makespan = larger(worst, past), larger(makespan, completion[job])
    totals = last_ends * energy.per_last_end + total
    worsts, makespans = load(rows, 0) * 0 + worst, load(rows, 0) * 0 + makespan
    for place in range(same, len(energy.target)):
        job = jobs[place]
        ends = load(rows, job)
        totals = totals + _of_job(energy, job, ends - target[job])
        worsts, makespans = larger(worsts, ends - target[job]), larger(makespans, ends)
    return totals + as_float(worsts) * energy.per_worst + as_float(makespans) * energy.per_makespan


@inlined
def _of_job(energy: Energy, job: int, past: Any) -> Any:
    late = past - energy.grace
    counted = where(late > 0, smaller(late, energy.cap) + energy.jump, 0)
    return as_float(counted) * pointer(energy.weights)[job]
