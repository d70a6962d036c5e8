"""The built-in baseline."""

import numpy as np

from hfs_core.decoding.rules import FIFO
from hfs_core.errors import EvaluatorUnavailable, InputError, PluginError, notice
from hfs_core.hookspecs import hookimpl
from hfs_core.loading.registry import plugins
from hfs_core.model.schedule import Schedule
from hfs_core.offers.heuristics import Heuristic, heuristic
from hfs_core.solving.context import Context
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
            if context.rule is not None or rule == FIFO or isinstance(error, EvaluatorUnavailable):
                raise
            notice(f"dispatch left a rule out: {error}")
        else:
            tried.append((scores.makespan.min(), evaluator, orders[scores.best()]))
    _, evaluator, order = min(tried, key=lambda each: each[0])
    return evaluator.schedule(order)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [dispatch]
