"""The constraint's part of the CP-SAT model. The model itself knows what a load is."""

from hfs_batches.constraint import Batches
from hfs_cpsat import ConstraintModel, ShopModel


def _add(rule: Batches, model: ShopModel) -> None:
    for stage, oven in rule.ovens(model.shop).items():
        capacity, sizes = oven.in_whole_numbers()
        for op in model.operations:
            if op.stage == stage and op.mates:
                others = sum(sizes.item(mate.job) * joins for mate, joins in op.mates.items())
                model.cp.add(others <= capacity - sizes.item(op.job))


MODEL = ConstraintModel(Batches, _add, idle=0)
