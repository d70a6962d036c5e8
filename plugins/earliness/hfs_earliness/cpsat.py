"""The objective's part of the CP-SAT model."""

from hfs_core import InputError, Instance, Objective, PlanObjective
from hfs_core.limits import NO_DUE
from hfs_cpsat import ObjectiveModel, ShopModel, Terms
from hfs_earliness.objective import earliness_tardiness


def _terms(objective: Objective, model: ShopModel) -> Terms:
    shop = model.shop
    hinted = model.hint.completion.tolist() if model.hint else [0] * shop.n_jobs
    for job, end in enumerate(model.completion):
        opens, closes = shop.due_from.item(job), shop.due.item(job)
        if 0 < opens < NO_DUE:
            early = model.new_number(0, opens, max(opens - hinted[job], 0))
            model.cp.add(early >= opens - end)
            yield shop.early_weights[job] * model.tick, early
        if closes < model.horizon:
            late = model.new_number(0, model.horizon - closes, max(hinted[job] - closes, 0))
            model.cp.add(late >= end - closes)
            yield shop.weights[job] * model.tick, late


def _last_opening(objective: Objective, shop: Instance) -> int:
    if isinstance(objective, PlanObjective) and not objective.waiting:
        raise InputError(
            f"it has no model of {objective.name}, since its plans may always wait; "
            "leave out wait=false, or try anneal"
        )
    return int(shop.due_from.max(where=shop.due_from < NO_DUE, initial=0))


MODEL = ObjectiveModel(earliness_tardiness, _terms, _last_opening)
