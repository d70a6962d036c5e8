"""The constraint's part of the CP-SAT model."""

from hfs_buffers.constraint import Buffers
from hfs_cpsat import ConstraintModel, ShopModel


def _add(rule: Buffers, model: ShopModel) -> None:
    for stage, places in enumerate(rule.places(model.shop)):
        steps, stays = [each for each in model.steps() if each[1].stage == stage], []
        if places is None or places >= len(steps):
            continue
        for op, following in steps:
            leaves = model.new_time() if places else following.start
            op.keep_machine(leaves)
            if places:
                model.cp.add(leaves >= op.end)
                stays.append(model.new_interval(leaves, following.start))
        model.cp.add_cumulative(stays, [1] * len(stays), places)


MODEL = ConstraintModel(Buffers, _add, idle=0)
