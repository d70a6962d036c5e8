"""What a step of each kernel costs, in the nominal seconds of `hfs_anneal.budget`."""

from typing import NamedTuple

import numpy as np

from hfs_anneal.kernels import shop as field
from hfs_anneal.kernels.shop import NONE, Shop


class StepWork(NamedTuple):
    of_lists: float
    of_plans: float


def step_work(shop: Shop) -> StepWork:
    stages, jobs = shop.stages.T, len(shop.release)
    count, pooled, setups = (
        stages[field.MACHINES],
        stages[field.POOLED],
        stages[field.SETUPS] != NONE,
    )
    dated = np.add.reduceat(shop.machines[field.CALENDAR] != NONE, stages[field.FIRST_MACHINE])
    look_ups = dated / count * (1 + setups)
    in_lists = np.where(
        pooled, 10 + 4 * count + 12 * look_ups, 25 + count * (12 + 8 * setups + 16 * look_ups)
    )
    in_plans = np.where(pooled, 2 + count, 7 + 2 * setups) + 7 * look_ups
    edits = np.where(pooled, 250, 400 + 40 * count) + 150 * look_ups
    scale = 1e-9 * (1 if shop.times.dtype == np.int32 else 2)
    return StepWork(
        scale * float(jobs * in_lists.sum() + 500),
        scale * float((jobs * in_plans + edits).sum() + 400),
    )
