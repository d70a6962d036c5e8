"""What a replanned schedule says of its bars: finished, running, moved or new."""

from typing import NamedTuple

import numpy as np

from hfs_core import Schedule
from hfs_core.toolkit import Ints


class Status(NamedTuple):
    """Its word in `Schedule.status`, and its badge: corners around a centre, in pixels."""

    word: str
    fill: str = ""
    badge: tuple[tuple[float, float], ...] = ()


# A load has the last of the statuses of its jobs. Finished work is drawn pale too.
STATUSES = (
    Status("planned"),
    Status("moved", "#ffb224", ((-5.5, 0), (0, -5.5), (5.5, 0), (0, 5.5))),
    Status(
        "new",
        "#35d07f",
        (
            *((-2, -2), (-2, -5), (2, -5), (2, -2), (5, -2), (5, 2)),
            *((2, 2), (2, 5), (-2, 5), (-2, 2), (-5, 2), (-5, -2)),
        ),
    ),
    Status("finished", "#ffffff", ((-5, 0), (-3, -2), (-1, 0), (3, -4.5), (5, -2.5), (-1, 4))),
    Status("running", "#4db8ff", ((-4, -5.5), (5.5, 0), (-4, 5.5))),
)
FINISHED = 3
# How much of its colour a finished bar loses.
FINISHED_FADE = 0.62


def status_numbers(schedule: Schedule) -> Ints:
    """``[job, stage]``: indices of `STATUSES`."""
    numbers = np.zeros_like(schedule.start)
    for number, status in enumerate(STATUSES if schedule.past else ()):
        numbers[schedule.status == status.word] = number
    return numbers
