"""What an objective is, and the five that are built in."""

import enum
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.names import valid_name


class ObjectiveKind(enum.IntEnum):
    """Tells compiled code which objective it has. Any that is not built in is `PYTHON`."""

    MAKESPAN = 0
    FLOW_TIME = 1
    TARDINESS = 2
    LATE_JOBS = 3
    MAX_TARDINESS = 4
    PYTHON = 5


class Jobs(NamedTuple):
    """The jobs that an objective is asked about, one for each column of its completion times.

    Times are floats in the user's unit, and ``due`` is infinite for a job that has none.
    ``index`` gives the jobs' places in the ``instance``: a partial sequence holds only some.
    """

    release: Floats
    due: Floats
    weights: Floats
    index: Ints  # type: ignore[assignment]
    instance: Any


@attrs.frozen
class Objective:
    """What to minimise.

    Attributes
    ----------
    cost
        ``cost(completion, jobs)`` gets ``completion[candidate, job]`` in the user's unit, and the
        `Jobs`. It returns one cost for each candidate.
    needs_due
        A shop in which no job has a due time is refused.
    """

    name: str = attrs.field(converter=valid_name)
    cost: Callable[[Floats, Jobs], ArrayLike]
    needs_due: bool = attrs.field(default=False, kw_only=True)
    help: str = attrs.field(default="", kw_only=True)
    maker: Callable[..., "Objective"] | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def kind(self) -> ObjectiveKind:
        return ObjectiveKind[self.name.upper()] if self in BUILT_IN else ObjectiveKind.PYTHON


def _makespan(completion: Floats, jobs: Jobs) -> Floats:
    return completion.max(axis=1)


def _flow_time(completion: Floats, jobs: Jobs) -> Floats:
    return (completion - jobs.release) @ jobs.weights


def _tardiness(completion: Floats, jobs: Jobs) -> Floats:
    return np.maximum(completion - jobs.due, 0) @ jobs.weights


def _late_jobs(completion: Floats, jobs: Jobs) -> Floats:
    return (completion > jobs.due) @ jobs.weights


def _max_tardiness(completion: Floats, jobs: Jobs) -> Floats:
    return np.maximum(completion - jobs.due, 0).max(axis=1)


MAKESPAN = Objective("makespan", _makespan, help="When the last job ends.")
BUILT_IN = (
    MAKESPAN,
    Objective("flow_time", _flow_time, help="The sum of weight × time from release to end."),
    Objective("tardiness", _tardiness, needs_due=True, help="The sum of weight × time late."),
    Objective("late_jobs", _late_jobs, needs_due=True, help="The total weight of the late jobs."),
    Objective("max_tardiness", _max_tardiness, needs_due=True, help="The longest time late."),
)
