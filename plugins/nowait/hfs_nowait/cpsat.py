"""The constraint's part of the CP-SAT model."""

from hfs_cpsat import ConstraintModel, ShopModel
from hfs_nowait.constraint import NoWaitConstraint


def _add(rule: NoWaitConstraint, model: ShopModel) -> None:
    for op, following in model.steps():
        model.cp.add(following.start == op.end)


MODEL = ConstraintModel(NoWaitConstraint, _add, idle=0)
