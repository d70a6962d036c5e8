"""Each objective's `Energy`. Energies and temperatures are times, so the unit does not matter."""

import numpy as np

from hfs_anneal.kernels.energy import Energy
from hfs_anneal.kernels.shop import MACHINES
from hfs_anneal.plans.arrays import Arrays
from hfs_anneal.scaling import mean_time
from hfs_core import Costing, ObjectiveKind

LARGEST_OF_JOBS = ObjectiveKind.MAKESPAN, ObjectiveKind.MAX_TARDINESS
# The weight of the machines' mean last end, beside a largest cost and beside a sum of costs.
_ENDS_BESIDE_LARGEST, _ENDS_BESIDE_SUM = 0.5, 0.1
# These three are in mean times of an operation.
_MARGIN, _LATE_JOB, _HOPELESS_AFTER = 2.0, 20.0, 10.0
_PULL_OF_DUE_TIME = 0.2
_TIE_BREAKER = 1e-3
_FORBIDDING = 1e4


class Energies:
    def __init__(self, costing: Costing, arrays: Arrays) -> None:
        self._kind, self._horizon = costing.kind, arrays.horizon
        self._mean = mean_time(costing.instance)
        self._machines = float(arrays.shop.stages[:, MACHINES].sum())
        weights = costing.weights / (costing.weights.mean() or 1.0)
        cap = arrays.horizon - min(int(arrays.target.min()), 0)
        self._plain = Energy(arrays.target, weights, 0, cap, 0, 0.0, _TIE_BREAKER, 0.0)

    def for_cost(self, best_cost: int) -> Energy:
        """Most moves leave the cost as it is. The machines' mean last end tells them apart."""
        plain = self._plain
        if self._kind in LARGEST_OF_JOBS:
            return plain._replace(
                weights=np.zeros_like(plain.weights),
                grace=min(best_cost, plain.cap) - self._ticks(_MARGIN),
                per_worst=1 - _ENDS_BESIDE_LARGEST,
                per_last_end=_ENDS_BESIDE_LARGEST / self._machines,
            )
        plain = plain._replace(per_last_end=_ENDS_BESIDE_SUM / self._machines)
        if self._kind == ObjectiveKind.LATE_JOBS:
            # A job that is a little late is drawn to its due time, but not one that is very late.
            cap, jump = self._ticks(_HOPELESS_AFTER), self._ticks(_LATE_JOB)
            return plain._replace(weights=plain.weights * _PULL_OF_DUE_TIME, cap=cap, jump=jump)
        return plain

    def for_makespan(self, best_cost: int) -> Energy:
        """A short makespan, among the plans that cost no more than the best."""
        weights = self._plain.weights * _FORBIDDING * self._mean
        energy = self._plain._replace(
            weights=weights, per_makespan=0.5, per_last_end=0.5 / self._machines
        )
        if self._kind == ObjectiveKind.MAX_TARDINESS:
            return energy._replace(grace=best_cost)
        return energy._replace(cap=1) if self._kind == ObjectiveKind.LATE_JOBS else energy

    def _ticks(self, mean_times: float) -> int:
        return int(np.clip(mean_times * self._mean, 1, self._horizon))
