"""The models of the five built-in objectives. They also hold where times are rounded down."""

from collections.abc import Iterator

import numpy as np

from hfs_core import Costing, Objective, plugins
from hfs_cpsat.model import ShopModel
from hfs_cpsat.objective_model import ObjectiveModel, Terms


def _targets(objective: Objective, model: ShopModel) -> Iterator[tuple[int, int, int]]:
    """Each job that can end after its target, the target, and its time past it in the start."""
    targets = -(-Costing(model.shop, objective).target // model.step)
    ends = model.hint.completion // model.step if model.hint else targets
    for job in np.flatnonzero(targets < model.horizon).tolist():
        yield job, targets.item(job), max(ends.item(job) - targets.item(job), 0)


def _largest(objective: Objective, model: ShopModel) -> Terms:
    if targets := list(_targets(objective, model)):
        most = model.horizon - min(target for _, target, _ in targets)
        largest = model.new_number(0, most, hinted=max(past for _, _, past in targets))
        for job, target, _ in targets:
            model.cp.add(largest >= model.completion[job] - target)
        yield model.tick, largest


def _weighted(objective: Objective, model: ShopModel) -> Terms:
    for job, target, hinted in _targets(objective, model):
        past = model.new_number(0, model.horizon - target, hinted)
        model.cp.add(past >= model.completion[job] - target)
        yield model.shop.weights[job] * model.tick, past


def _counted(objective: Objective, model: ShopModel) -> Terms:
    for job, target, hinted in _targets(objective, model):
        is_late = model.new_choice(hinted > 0)
        model.cp.add(model.completion[job] <= target).only_enforce_if(~is_late)
        yield model.shop.weights[job], is_late


def models() -> list[ObjectiveModel]:
    terms = {"makespan": _largest, "max_tardiness": _largest, "late_jobs": _counted}
    terms |= {"flow_time": _weighted, "tardiness": _weighted}
    return [ObjectiveModel(plugins().objectives[name], each) for name, each in terms.items()]
