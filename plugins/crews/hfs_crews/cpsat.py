"""The constraint's part of the CP-SAT model."""

import itertools

from hfs_cpsat import ConstraintModel, ShopModel
from hfs_crews.constraint import Crews


def _add(rule: Crews, model: ShopModel) -> None:
    for crew in rule.each_crew(model.shop):
        if crew.size >= len(crew.machines):
            continue
        uses = []
        for op, during in itertools.product(model.operations, ("work", "setup", "both")):
            here = op.stage, during
            if machines := [k for (stage, k), way in crew.machines.items() if (stage, way) == here]:
                since = op.start if during == "work" else op.setup_start
                until, least = (op.setup_end, 0) if during == "setup" else (op.end, op.work)
                when = op.runs_on(*machines), op.leads
                uses.append(model.new_interval(since, until, *when, least=least))
        model.cp.add_cumulative(uses, [1] * len(uses), crew.size)


MODEL = ConstraintModel(Crews, _add, idle=0)
