import numpy as np

from hfs_core import Context, Rule, heuristic, hookimpl
from hfs_core.toolkit import insert_all


@heuristic
def spread(context: Context, weight: float = 1.0):
    """NEH, taking the jobs by total time plus the spread of their times."""
    times = context.instance.times
    key = times.sum(axis=1) + weight * times.std(axis=1)
    return insert_all(context.evaluator, np.argsort(-key, kind="stable"))


@hookimpl
def hfs_heuristics():
    return [spread]


@hookimpl
def hfs_rules():
    # priority(instance)[job, stage] + arrival_weight * arrival; the lowest goes first
    return [Rule("most_work_left", priority=lambda i: -i.times[:, ::-1].cumsum(axis=1)[:, ::-1])]
