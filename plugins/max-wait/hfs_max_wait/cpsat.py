"""The constraint's part of the CP-SAT model."""

from hfs_cpsat import ConstraintModel, ShopModel
from hfs_max_wait.constraint import MaxWait


def _add(rule: MaxWait, model: ShopModel) -> None:
    limits = rule.limits(model.shop)
    for op, following in model.steps():
        if (limit := limits.item(op.job, op.stage)) < model.horizon:
            model.cp.add(following.start <= op.end + limit)


MODEL = ConstraintModel(MaxWait, _add, idle=0)
