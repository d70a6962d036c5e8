"""Bringing any scale of times into the 32 bits that the search computes in."""

from typing import NamedTuple

import numpy as np

from hfs_core import Instance

# The search adds a head to a tail, and each can be as long as the horizon.
_LONGEST_HORIZON = 2**29
_LAST_LIST_TEMPERATURE = 0.02


class Scaled(NamedTuple):
    """A shop in a longer unit, that unit in ticks, and a lower bound in ticks.

    The bound can beat the plain one: where every time is a multiple of 5, so is the optimum.
    """

    shop: Instance
    unit: int
    bound: int


def scaled(instance: Instance) -> Scaled:
    """The shop in the longest unit that loses nothing, or in a longer one if it must."""
    unit = int(np.gcd.reduce(instance.times, axis=None))
    times = instance.times // unit
    exact = Instance(times, instance.machines) if unit > 1 else instance
    # In whatever order it serves, a stage adds at most its load per machine and its longest time.
    horizon = int((times.sum(axis=0) // instance.machines + times.max(axis=0)).sum())
    step = -(-horizon // _LONGEST_HORIZON)
    # Rounding up keeps a short operation from becoming a skipped one.
    shop = Instance(-(-times // step), instance.machines) if step > 1 else exact
    return Scaled(shop, unit * step, exact.lower_bound_ticks * unit)


def mean_time(instance: Instance) -> float:
    """Of the operations that take place. Every temperature is a multiple of it."""
    return int(instance.times.sum()) / int(np.count_nonzero(instance.times))


def list_temperatures(instance: Instance) -> tuple[float, float]:
    """The first and the last, for annealing one job list."""
    # A short list has time to cool from higher up, and its rounds then end in different places.
    first = float(np.clip(5 / instance.n_jobs, 0.06, 0.5))
    mean = mean_time(instance)
    return first * mean, _LAST_LIST_TEMPERATURE * mean
