"""How a chart marks due times and late jobs, without hiding its bars."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_core import Schedule
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Ints

# With more due times than the first, they get no lines. With more in sight than the second, only
# the missed ones get flags.
MOST_DUE_LINES, MOST_KEPT_FLAGS = 15, 60
_MOST_OUTLINED_ROUTES = 8


class Due(NamedTuple):
    """A due time on the axis, and whether a job misses it."""

    time: int
    is_missed: bool


def due_times(due: Ints, late: Ints, span: int) -> list[Due]:
    missed = set(due[late > 0].tolist())
    return [
        Due(time, time in missed) for time in np.unique(due[(due >= 0) & (due <= span)]).tolist()
    ]


def earliness(schedule: Schedule) -> Ints:
    """Each job's. It is 0 unless the shop has due windows, or its objective asks for waiting."""
    shop = schedule.instance
    matters = (shop.due_from < shop.due).any() or any(
        getattr(each, "waiting", None) for each in shop.objective.parts
    )
    return np.maximum(shop.due_from - schedule.completion, 0) * (matters & (shop.due_from < NO_DUE))


def outlined(schedule: Schedule, late: Ints) -> NDArray[np.bool_]:
    """``[job, stage]``: every operation of a few late jobs, or the last one of each of many."""
    are_few = np.count_nonzero(late) <= _MOST_OUTLINED_ROUTES
    is_last = schedule.end == schedule.completion[:, None]
    return np.asarray((late > 0)[:, None] & (is_last | are_few))
