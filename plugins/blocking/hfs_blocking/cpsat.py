"""The constraint's part of the CP-SAT model."""

from hfs_blocking.constraint import BlockingConstraint
from hfs_cpsat import ConstraintModel, ShopModel


def _add(rule: BlockingConstraint, model: ShopModel) -> None:
    for op, following in model.steps():
        op.keep_machine(following.start)


MODEL = ConstraintModel(BlockingConstraint, _add, idle=0)
