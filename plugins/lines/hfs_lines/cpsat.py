"""The constraint's part of the CP-SAT model."""

from hfs_cpsat import ConstraintModel, ShopModel
from hfs_lines.constraint import Lines


def _add(rule: Lines, model: ShopModel) -> None:
    names = rule.names(model.shop)
    lines = dict.fromkeys(name for row in names for name in row if name is not None)
    takes = [{line: model.new_choice() for line in lines} for _ in model.shop.jobs]
    for own in takes if lines else ():
        model.cp.add_exactly_one(own.values())
    for op in model.operations:
        for line, taken in takes[op.job].items():
            machines = (k for k, name in enumerate(names[op.stage]) if name == line)
            model.cp.add_implication(op.runs_on(*machines), taken)


MODEL = ConstraintModel(Lines, _add, idle=0)
