"""A constraint and an objective, each with a model for cpsat.

A job needs one unit of time for each row of machines that it crosses between two stages. The
objective is the sum of the starts at the last stage. Too small an ``idle`` makes the lower bound
false. So does a missing ``waits_until``, for an objective that gains by late starts. To work
without hfs-cpsat too, import it inside the hooks.

$ python _prove.py
"""

from itertools import product

import attrs

import hfs_core as hfs
from hfs_cpsat import ConstraintModel, ObjectiveModel


@attrs.frozen
class Crossing(hfs.Constraint):
    name = "crossing"

    def tables(self, instance):
        return instance.ticks_per_unit

    @staticmethod
    def arrival(unit, op):
        rows = abs(op.machine - op.previous_machine) if op.previous_stage >= 0 else 0
        return op.ready + unit * rows

    def violations(self, plan):
        shop = plan.instance
        for job, stage in product(range(shop.n_jobs), range(shop.n_stages)):
            if (to := shop.next_stage[job, stage]) >= 0:
                rows = abs(plan.machine[job, to] - plan.machine[job, stage])
                if plan.start[job, to] < plan.end[job, stage] + shop.ticks_per_unit * rows:
                    yield f"too soon: {shop.jobs[job]} at {shop.stages[to]}"


def add(rule, model):
    for op, after in model.steps():
        for a, b in product(op.machines, after.machines):
            arrival = op.end + model.shop.ticks_per_unit * abs(a - b)
            model.cp.add(after.start >= arrival).only_enforce_if(op.runs_on(a), after.runs_on(b))


def idle(rule, shop):
    return shop.times.size * max(shop.machines) * shop.ticks_per_unit


@hfs.hookimpl(optionalhook=True)
def hfs_cpsat_models():
    return [ConstraintModel(Crossing, add, idle=idle)]


@hfs.hookimpl
def hfs_constraints():
    return [Crossing]


STARTS = hfs.PlanObjective("starts", lambda tables, plan: plan.start[:, -1].sum())


def terms(objective, model):
    """The cost is the sum of factor × value."""
    return [
        (model.tick, op.start) for op in model.operations if op.stage == model.shop.n_stages - 1
    ]


@hfs.hookimpl(optionalhook=True)
def hfs_cpsat_objectives():
    return [ObjectiveModel(STARTS, terms)]


@hfs.hookimpl
def hfs_objectives():
    return [STARTS]
