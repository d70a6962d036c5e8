"""The built-in baseline."""

import numpy as np

from hfs_core.context import Context
from hfs_core.errors import InputError, PluginError, notice
from hfs_core.heuristics import Heuristic, heuristic
from hfs_core.hookspecs import hookimpl
from hfs_core.registry import plugins
from hfs_core.rules import FIFO
from hfs_core.schedule import Schedule
from hfs_core.toolkit import decreasing, increasing


@heuristic(rule="chooses")
def dispatch(context: Context) -> Schedule:
    """The best of five simple job orders under each installed rule."""
    times = context.instance.times
    total = times.sum(axis=1)
    as_listed = np.arange(len(times))
    orders = [decreasing(total), increasing(total), increasing(times[:, 0])]
    orders += [decreasing(times[:, -1]), as_listed]
    rules = list(plugins().rules.values()) if context.rule is None else [context.rule]
    tried = []
    for rule in context.steps(rules):
        try:
            evaluator = context.with_rule(rule).evaluator
            scores = evaluator.score(orders)
        except (PluginError, InputError) as error:
            if context.rule is not None or rule == FIFO:
                raise
            notice(f"dispatch left a rule out: {error}")
        else:
            tried.append((scores.makespan.min(), evaluator, orders[scores.best()]))
    _, evaluator, order = min(tried, key=lambda each: each[0])
    return evaluator.schedule(order)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [dispatch]
