"""A machine stays set up for its last job, also when that job has left the shop."""

import numpy as np

from hfs_core import Instance, Past, Schedule
from hfs_core.toolkit import Ints
from hfs_factory.features import stages_of

_ANY_OTHER = "*"


def families_left(past: Past | None, shop: Instance, stage: int) -> dict[int, int]:
    """The family of each such machine of a stage.

    One that the stage no longer knows counts as ``*``, or else as that with the longest setups.
    """
    left = {k: name for (s, k), name in past.left_with.items() if s == stage} if past else {}
    if not left or (setups := stages_of(shop)[stage].setups) is None:
        return {}
    known = {name.casefold(): family for family, name in enumerate(setups.names)}
    known |= {name: family for family, name in enumerate(setups.names)}
    other = known.get(_ANY_OTHER, int(setups.between.sum(axis=1).argmax()))
    return {k: known.get(name, known.get(name.casefold(), other)) for k, name in left.items()}


def first_open(schedule: Schedule, stage: int, jobs: Ints) -> int:
    """Of a machine's jobs in order, the place of the first that has not started."""
    return int(np.count_nonzero(schedule.past.started[jobs, stage])) if schedule.past else 0
