"""The built-in baseline."""

import numpy as np

from hfs_core.decoding.rules import FIFO, Rule
from hfs_core.errors import EvaluatorUnavailable, InputError, PluginError, notice
from hfs_core.hookspecs import hookimpl
from hfs_core.interfaces.heuristics import Heuristic, heuristic
from hfs_core.loading.registry import plugins
from hfs_core.model.schedule import Schedule
from hfs_core.solving.context import Context
from hfs_core.toolkit import decreasing, increasing


@heuristic(rule="chooses", objectives="any")
def dispatch(context: Context) -> Schedule:
    """The best of a few simple job orders under each installed rule that sees no machine."""
    times = context.instance.times
    total = times.sum(axis=1)
    as_listed = np.arange(len(times))
    orders = [decreasing(total), increasing(total), increasing(times[:, 0])]
    orders += [decreasing(times[:, -1]), as_listed]
    shop = context.instance
    orders += [increasing(shop.release)] if shop.release.any() else []
    orders += [increasing(shop.due)] if shop.has_due and shop.objective.needs_due else []
    rules: list[Rule | tuple[Rule, ...]] = [
        each
        for each in plugins().rules.values()
        if (shop.has_due or not each.needs_due) and not each.sees_machine
    ]
    if context.rule is not None or shop.ignores_rules:
        rules = [context.rule or FIFO]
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
            best = scores.best()
            tried.append((scores.rank(best), evaluator, orders[best]))
    _, evaluator, order = min(tried, key=lambda each: each[0])
    return evaluator.schedule(order)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [dispatch]
