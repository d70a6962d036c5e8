"""A temperature for costs of any scale and sign."""

import math

import numpy as np

from hfs_core.toolkit import Floats

# The first temperature is this share of the smallest rise seen, for each rise seen.
_FIRST_SHARE = 0.02


class Thermostat:
    """Steers the temperature, so that a wanted share of the moves that raise the cost would pass.

    With a ``gain`` of 0.01, it falls by 1% for each such move that passes beyond that share.
    """

    def __init__(self, gain: float) -> None:
        self.temperature, self._gain = 0.0, gain

    def observe(self, changes: Floats, wanted: float, noise: float) -> None:
        """``changes`` in the cost, from random moves. One up to ``noise`` is only rounding."""
        rises = changes[changes > noise]
        if not len(rises):
            return
        if not self.temperature:
            self.temperature = float(rises.min()) * min(1.0, _FIRST_SHARE * len(rises))
            return
        passing = np.exp(rises / -self.temperature).sum()
        self.temperature *= math.exp(max(self._gain * (wanted * len(rises) - passing), -1.0))
