"""Ways to sort jobs. Every sort is stable, and works on each row of a table of keys."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hfs_core.interfaces.parameters import parameter
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance
from hfs_core.solving.binding import is_simple_order
from hfs_core.solving.context import Context


def increasing(key: ArrayLike) -> Ints:
    """The jobs by increasing key."""
    return np.asarray(key).argsort(kind="stable")


def decreasing(key: ArrayLike) -> Ints:
    """The jobs by decreasing key; ties still go to the lower index."""
    return increasing(-np.asarray(key))


def johnson(a: ArrayLike, b: ArrayLike) -> Ints:
    """Johnson's rule (1954): the jobs with ``a < b`` by increasing a, the rest by decreasing b.

    Fractional times are rounded to six decimals first, so that ties are ties on any computer.
    """
    # Rounding makes ties of sums that differ only by the order of their additions.
    a, b = np.asarray(a).round(6), np.asarray(b).round(6)
    return np.lexsort((np.where(a < b, a, -b), a >= b), axis=-1)


def heads_and_tails(instance: Instance, stage: int) -> tuple[Ints, Ints]:
    """Each job's total time before the stage, and after it."""
    return instance.times[:, :stage].sum(axis=1), instance.times[:, stage + 1 :].sum(axis=1)


def order_parameter(default: str = "lpt") -> Any:
    """The default of an ``order`` parameter, whose value goes to `job_order`."""
    return parameter(default, names_heuristic=True)


def job_order(context: Context, order: str) -> Ints:
    """``lpt`` or ``spt`` by total time, ``random``, or the sequence of another heuristic."""
    if by_total := {"lpt": decreasing, "spt": increasing}.get(order.lower()):
        return by_total(context.instance.times.sum(axis=1))
    if is_simple_order(order):
        return context.rng.permutation(context.instance.n_jobs)
    return context.solve(order).sequence.copy()
