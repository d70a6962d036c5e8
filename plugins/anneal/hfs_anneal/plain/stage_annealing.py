"""Annealing a job order for every stage, which reaches schedules that no one list decodes to."""

import numpy as np

from hfs_anneal.budget import Slice
from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.sweeps import BEFORE, BEST_MAKESPAN, MIRRORED, Orders, sweep
from hfs_anneal.kernels.windows import WIDTH, window_arrays
from hfs_anneal.scaling import mean_time
from hfs_core import Instance
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, ready
from hfs_numba.simd import WINDOW

FEW_JOBS = 14
"""With so few, there is time to look far from the good schedules too."""
_NOISE, _NOISE_FOR_FEW_JOBS = (0.04, 0.008), (0.2, 0.03)
_LAST_SOFTNESS = 0.12


class StageAnnealing:
    """Keeps the best schedule that it ever holds."""

    counts_itself = False

    def __init__(self, shop: Instance, rng: np.random.Generator) -> None:
        # A small shop keeps more of its list, which list annealing has all but solved.
        first = float(np.clip(0.2 * shop.n_jobs**0.5, 0.7, 2.0))
        mean = mean_time(shop)
        self._softness = first * mean, _LAST_SOFTNESS * mean
        self._noise = _NOISE_FOR_FEW_JOBS if shop.n_jobs <= FEW_JOBS else _NOISE
        self._bound = shop.lower_bound_ticks
        times = shop.times.T.astype(np.int32, order="C")
        visitors = np.count_nonzero(times, axis=1).astype(np.int64)
        machines = np.minimum(shop.machines, visitors)
        self._orders = Orders(
            times,
            machines,
            visitors,
            leaving=np.zeros_like(times),
            arrivals=np.zeros_like(times),
            befores=np.zeros_like(times),
            best_starts=np.zeros_like(times),
            state=np.array([0, 2**62, 0], np.int64),
            ready=np.zeros(shop.n_jobs, np.int32),
            line=np.zeros((BEFORE + 1, shop.n_jobs + WINDOW), np.int32),
            free=np.zeros(machines.max(), np.int64),
            following=np.zeros(machines.max(), np.int32),
            stream=new_stream(rng),
        )
        self._windows = window_arrays(machines.max())
        nanoseconds = 30 + 4 * np.minimum(machines, 5) + machines * 2 // 5
        # A sweep times each operation once. Its windows time as many as some more schedules have.
        in_windows = visitors * LANES * WIDTH / (2 + machines // 8)
        self.step_evaluations = 1 + int(in_windows.sum() / visitors.sum())
        self.step_work = 1e-9 * int(visitors @ nanoseconds)

    def compile(self) -> None:
        self._sweep = ready(sweep, self._orders, self._windows, 0, 0, 0.0, 0.0)

    @property
    def best_makespan(self) -> int:
        return int(self._orders.state[BEST_MAKESPAN])

    @property
    def best_starts(self) -> Ints:
        """``starts[stage, job]`` in the shop itself; anything where a job skips the stage."""
        return self._orders.best_starts.astype(np.int64)

    def load(self, starts: Ints, mirrored: bool = False, heat: float = 1.0) -> None:
        """Go on from a schedule of the shop or its mirror, of which only the orders count.

        With less ``heat``, the next phase keeps more of it.
        """
        self._heat = heat
        starts = starts[::-1] if mirrored else starts
        # As if a sweep the other way had ended: the last to start leaves first, and skippers never.
        rank = np.where(self._orders.times > 0, -starts, 1)
        self._orders.leaving[:] = rank.argsort(axis=1, kind="stable")
        self._orders.state[MIRRORED] = not mirrored
        self._sweep(self._orders, self._windows, 1, self._bound, 0.0, 0.0)

    def run(self, part: Slice) -> None:
        first, last = self._softness
        softness, noise = (
            part.between(max(self._heat * first, last), last),
            part.between(*self._noise),
        )
        self._sweep(self._orders, self._windows, part.steps, self._bound, softness, noise)
