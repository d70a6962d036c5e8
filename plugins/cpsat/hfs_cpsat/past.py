"""Replanning's part of the model. It stands here, as the core's packages import no plugin."""

from hfs_cpsat.constraint_model import CannotModelError, ConstraintModel
from hfs_cpsat.model import ShopModel
from hfs_replan import StartedWork


def _add(work: StartedWork, model: ShopModel) -> None:
    past = work.past
    if not work.went_by_the_rules(model.shop):
        raise CannotModelError("the work that has started did not keep to the shop's times")
    for op in model.operations:
        if past.machine[op.job, op.stage] < 0:
            model.cp.add(op.start >= past.now)
            if op.setup_start is not op.start:
                was_next = (k for k in op.machines if work.next_job[op.stage, k] == op.job)
                model.cp.add(op.setup_start >= past.now).only_enforce_if(~op.runs_on(*was_next))


MODEL = ConstraintModel(StartedWork, _add, idle=lambda work, shop: work.past.now)
