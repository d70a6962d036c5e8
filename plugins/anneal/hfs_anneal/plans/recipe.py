"""How a search spends its budget on a shop, and at which temperatures."""

from typing import NamedTuple

from hfs_anneal.kernels import shop as field
from hfs_anneal.kernels.plan_moves import Mix
from hfs_anneal.kernels.shop import NONE, Shop
from hfs_anneal.plans.energies import LARGEST_OF_JOBS
from hfs_anneal.plans.work import StepWork
from hfs_core import ObjectiveKind

MIX = Mix(swaps=40, all_stages=30, tails=35, heads=15, far=30, keep_machine=30, reach=3)
_SHORTEST_ROUND = 5e-3


class Recipe(NamedTuple):
    """Temperatures are the first and the last, in mean times of an operation."""

    rounds: int
    list_share: float
    list_temperatures: tuple[float, float]
    plan_temperatures: tuple[float, float]
    thrift: int
    mix: Mix


def recipe_for(
    shop: Shop, kind: ObjectiveKind, steps: StepWork, work: float, follows_greedy: bool
) -> Recipe:
    jobs = len(shop.release)
    few = max(1.0, (12 / jobs) ** 2)
    has_breaks = (shop.machines[field.CALENDAR] != NONE).any()
    rounds = max(1, round((work / steps.of_plans / (25 * jobs**2)) ** 0.8))
    rounds = min(rounds, 1 + int(work / _SHORTEST_ROUND))
    if follows_greedy:
        return Recipe(rounds, 0.2, (0.12, 0.03), (0.035, 0.012), 1, MIX)
    if kind in LARGEST_OF_JOBS:
        return Recipe(rounds, 0.4, (0.12, 0.03), (0.05 * few, 0.005), 1, MIX)
    hot = 3.0 if has_breaks else 1.0
    return Recipe(rounds, 0.4, (2.5 * hot, 0.5 * hot), (0.7 * hot * few, 0.1), 1, MIX)
