"""A heuristic for hybrid flow shops."""

from hfs_core import Context, Heuristic, heuristic, hookimpl
from hfs_core.toolkit import Ints, decreasing, insert_all


@heuristic
def new_heuristic(context: Context, weight: float = 1.0) -> Ints:
    """Insert the jobs by total time plus a weight of their longest operation."""
    times = context.instance.times  # [job, stage]
    key = times.sum(axis=1) + weight * times.max(axis=1)
    return insert_all(context.evaluator, decreasing(key))


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [new_heuristic]
