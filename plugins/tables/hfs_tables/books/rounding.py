"""Times that come out of a division, as decimals that end."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfs_core import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS

_LONGEST_EXACT = 4
_NOISE = 1e-13

Floats = NDArray[np.float64]
Listed = list[float] | list[list[float]]


class Rounding:
    """Rounds an endless decimal up, to a tick of at most a hundredth of the ``shortest`` time.

    A time with at most ``own`` decimals, as the user may have typed it, stays as it is.
    """

    def __init__(self, shortest: float, own: int) -> None:
        self._decimals = min(max(2 - math.floor(math.log10(shortest)), 0), MAX_DECIMALS)
        self._exact = max(own, _LONGEST_EXACT, self._decimals)
        self.example = ""

    def __call__(self, times: ArrayLike) -> Floats:
        times = np.asarray(times, np.float64)
        if np.abs(times).max(initial=0) > MAX_TOTAL_TICKS:
            raise InputError("the times are too large; use a larger unit or fewer decimals")
        if not np.count_nonzero(times % 1):
            return times.copy()
        if not (endless := ~_ends_within(times, self._exact)).any():
            return times.round(self._exact)
        up = np.ceil(times * 10**self._decimals) / 10**self._decimals
        self.example = self.example or f"{times[endless][0]:.10g}… to {up[endless][0]:.15g}"
        return np.where(endless, up, times.round(self._exact))

    def listed(self, times: ArrayLike) -> Listed:
        """As lists, for a shop's data."""
        rounded = self(times)
        return (rounded if (rounded % 1).any() else rounded.astype(np.int64)).tolist()


def _ends_within(times: Floats, decimals: int) -> NDArray[np.bool_]:
    scaled = times * 10.0**decimals
    return np.abs(scaled - scaled.round()) <= _NOISE * np.abs(scaled)


def scale_of(*tables: Floats) -> int:
    """The ticks in a unit that make all these rounded times whole."""
    enough = (d for d in range(MAX_DECIMALS) if all(_ends_within(t, d).all() for t in tables))
    return 10 ** next(enough, MAX_DECIMALS)
