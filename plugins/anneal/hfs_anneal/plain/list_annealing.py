"""Annealing one job list, decoded with FIFO, for the shop or for its mirror."""

import functools
from typing import Any

import numpy as np

from hfs_anneal.budget import Slice
from hfs_anneal.kernels import greedy, list_moves
from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.list_moves import BEST_MAKESPAN, Walk
from hfs_anneal.scaling import list_temperatures, mean_time
from hfs_core import Instance
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, decode_batch, keys_array, ready, shop_arrays, stages_array

# Up to this many jobs, the lanes can look times up in registers.
_FEW_JOBS = 256
_FEWEST_GREEDY_JOBS, _GREEDY_TEMPERATURES = 12, (0.12, 0.04)


class ListAnnealing:
    """Keeps the best list since the last restart."""

    counts_itself = False

    def __init__(self, shop: Instance, rng: np.random.Generator) -> None:
        self._temperatures = list_temperatures(shop)
        self._shop = shop_arrays(shop)
        machines = np.minimum(shop.machines, np.count_nonzero(shop.times, axis=0))
        sequence, best = np.zeros((2, shop.n_jobs), np.int64)
        self._walk = Walk(sequence, best, np.full(3, np.inf), int(machines.sum()), new_stream(rng))
        stages = stages_array(shop)
        self.step_work = _step_work(shop, stages)
        self.step_evaluations = 1 if stages is None else LANES
        if stages is None:
            kernel, arrays = list_moves.walk_singly, [self._shop, np.empty((0, 0, 0), np.int64)]
        else:
            room = np.zeros((5, LANES), np.int64)
            kernel = list_moves.walk_lanes
            arrays = [stages, keys_array(stages), keys_array(stages), room]
        self._kernel, self._arrays = kernel, (self._walk, *arrays)

    def compile(self) -> None:
        self._run = functools.partial(ready(self._kernel, *self._arrays, 0, 0.0), *self._arrays)
        self._decode = ready(decode_batch, *self._decoding(self._walk.best))

    @property
    def makespan(self) -> float:
        """Of the best list; infinite before the first step."""
        return float(self._walk.state[BEST_MAKESPAN])

    def restart(self, sequence: Ints) -> None:
        self._walk.sequence[:] = self._walk.best[:] = sequence
        self._walk.state[:] = np.inf, np.inf, 0

    def run(self, part: Slice) -> None:
        self._run(part.steps, part.between(*self._temperatures))

    def starts(self, sequence: Ints | None = None) -> Ints:
        """``starts[stage, job]`` of a list; by default, of the best."""
        arguments = self._decoding(self._walk.best if sequence is None else sequence.copy())
        self._decode(*arguments)
        return arguments[-1][0]

    def _decoding(self, sequence: Ints) -> tuple[Any, ...]:
        record = np.zeros((2, *self._shop.times.shape), np.int64)
        return self._shop, sequence[None], 0, np.zeros((2, 1), np.int64), record


class GreedyListAnnealing(ListAnnealing):
    """For a shop that `is_flow_shop`."""

    def __init__(self, shop: Instance, rng: np.random.Generator) -> None:
        super().__init__(shop, rng)
        (n, m), (first, last) = shop.times.shape, _GREEDY_TEMPERATURES
        self._temperatures = first * mean_time(shop), last * mean_time(shop)
        self._line = greedy.Line(
            shop.times.astype(np.int32, order="C"),
            np.arange(n),
            np.arange(n),
            np.zeros((m, n + LANES), np.int32),
            np.zeros((m, n + LANES), np.int32),
            np.zeros(n + LANES, np.int32),
            np.zeros(6, np.int64),
        )
        self._kernel, self._arrays = greedy.walk_greedily, (self._walk, self._line)
        self.step_work, self.step_evaluations = 1e-9 * (n * (m + 3) + 100), n

    def restart(self, sequence: Ints) -> None:
        super().restart(sequence)
        self._line.jobs[:], self._line.state[:] = sequence, 0
        self._line.state[greedy.LENGTH] = len(sequence)


def is_flow_shop(shop: Instance) -> bool:
    """One machine at each stage, and every job visits them all."""
    return max(shop.machines) == 1 and shop.n_jobs >= _FEWEST_GREEDY_JOBS and bool(shop.times.all())


def work_per_list(shop: Instance) -> float:
    """What scoring one job list costs."""
    stages = stages_array(shop)
    return _step_work(shop, stages) / (1 if stages is None else LANES)


def _step_work(shop: Instance, stages: Any) -> float:
    machines = float(np.minimum(shop.machines, shop.n_jobs).mean())
    if stages is None:
        return 1e-9 * (min(7 + machines, 50) * shop.times.size + 60)
    row = (2.5 if shop.n_jobs <= _FEW_JOBS else 4.0) + 0.6 * machines
    row *= 1 if stages.dtype == np.uint32 else 3
    return 1e-9 * ((row * shop.n_jobs + 25) * shop.n_stages + 6 * shop.n_jobs + 400)
