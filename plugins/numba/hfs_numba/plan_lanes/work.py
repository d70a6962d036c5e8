"""What a batch takes on a recent x86 core: see `Plan.nominal_seconds`."""

import numpy as np

from hfs_numba.plan_lanes import shop as field
from hfs_numba.plan_lanes.shop import NONE, Shop


def nominal_seconds(shop: Shop) -> tuple[float, float]:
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
    of_moves, of_sequences = (jobs * in_plans + edits).sum() + 400, jobs * in_lists.sum() + 500
    return scale * float(of_moves), scale * float(of_sequences)
