"""For a shop with one clear bottleneck: the few jobs that start it, and the few that end it.

In between, that stage always has a queue. So the makespan is its load plus its idle time at the two
ends, and each end is a small problem of its own. The last jobs are the mirror's first.
"""

import numpy as np

from hfs_anneal.budget import Slice
from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.openings import Opening, walk_opening
from hfs_anneal.scaling import mean_time
from hfs_core import Instance
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, keys_array, ready, stages_array

_CLEAR_LEAD = 1.15
_JOBS_A_MACHINE, _FEWEST_JOBS = 7, 24
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.2, 0.01


def has_clear_bottleneck(shop: Instance) -> bool:
    loads = np.sort(shop.times.sum(axis=0) / shop.machines)
    return (
        shop.n_jobs >= _FEWEST_JOBS
        and shop.n_stages > 1
        and loads[-1] >= _CLEAR_LEAD * loads[-2]
        and stages_array(shop) is not None
    )


class EndAnnealing:
    """The opening of a shop or of its mirror. If the bottleneck comes first, any will do."""

    step_evaluations, counts_itself = LANES, False

    def __init__(self, shop: Instance, rng: np.random.Generator) -> None:
        stage, mean = shop.bottleneck, mean_time(shop)
        self.is_needed = stage > 0
        self.length = min(_JOBS_A_MACHINE * shop.machines[stage], shop.n_jobs // 3)
        self.step_work = 1e-9 * (600 + self.length * (60 + 8 * stage))
        self._temperatures = mean * _FIRST_TEMPERATURE, mean * _LAST_TEMPERATURE
        stages = stages_array(shop)
        assert stages is not None
        self._opening = Opening(
            np.arange(shop.n_jobs),
            np.arange(shop.n_jobs),
            np.zeros(2),
            shop.times[:, stage].copy(),
            stages[: stage + 1],
            stages[:stage],
            keys_array(stages),
            sum(min(count, self.length) for count in shop.machines[:stage]),
            np.zeros((7, LANES), np.int64),
            new_stream(rng),
        )

    def compile(self) -> None:
        self._walk = ready(walk_opening, self._opening, 0, 0, 0, 0.0)

    @property
    def best(self) -> Ints:
        return self._opening.best.copy()

    def restart(self, sequence: Ints, kept: int) -> None:
        """The last ``kept`` jobs stay where they are."""
        self._opening.sequence[:] = self._opening.best[:] = sequence
        self._opening.state[:] = np.inf
        self._pool = len(sequence) - kept

    def run(self, part: Slice) -> None:
        temperature = part.between(*self._temperatures)
        self._walk(self._opening, self.length, self._pool, part.steps, temperature)
