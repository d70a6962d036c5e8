"""The objective's part of the CP-SAT model."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hfs_core import Constraint, Objective
from hfs_cpsat import ObjectiveModel, Operation, ShopModel, Terms
from hfs_setup_time import SETUP_TIME

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import LiteralT


def _terms(objective: Objective, model: ShopModel) -> Terms:
    for stage in range(model.shop.n_stages):
        operations = [op for op in model.operations if op.stage == stage]
        if any(not isinstance(op.setup, int) for op in operations):
            yield from ((arc.setup * model.tick, arc.holds) for arc in model.arcs(stage))
        for rule in model.shop.constraints:
            yield from _setups_within(rule, model, operations)


def _setups_within(rule: Constraint, model: ShopModel, operations: list[Operation]) -> Terms:
    """A load has that of its lowest job."""
    if not operations or (table := rule.setups_within(model.shop, operations[0].stage)) is None:
        return
    times = model.shop.machine_times(operations[0].stage)
    lengths = np.minimum(table, times)
    for op in operations:
        is_lowest = model.all_of(*_apart_from_lower_jobs(model, op, operations))
        for length in set(lengths[op.machines, op.job].tolist()):
            machines = (k for k in op.machines if lengths[k, op.job] == length)
            yield length * model.tick, model.all_of(op.runs_on(*machines), is_lowest)


def _apart_from_lower_jobs(
    model: ShopModel, op: Operation, operations: list[Operation]
) -> Iterator["LiteralT"]:
    for leader in operations if op.stage in model.shop.stages_with_loads else ():
        load = {leader: leader.leads, **leader.mates}
        for other in load if op in load else ():
            if other.job < op.job:
                yield ~model.all_of(load[op], load[other])


MODEL = ObjectiveModel(SETUP_TIME, _terms)
