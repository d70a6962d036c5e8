"""What an objective is, and the five that are built in."""

import enum
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.constraint import Tables
from hfs_core.model.names import valid_name
from hfs_core.model.timed_plan import TimedPlan

if TYPE_CHECKING:
    from hfs_core.model.instance import Instance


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


class Goal(NamedTuple):
    """A weighted sum of objectives. All values up to ``enough`` count as equally good."""

    terms: tuple[tuple[float, "Objective"], ...]
    enough: float = -math.inf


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

    @property
    def goals(self) -> tuple[Goal, ...]:
        """What is minimised first, and then among equal plans. The first gives the cost."""
        return (Goal(((1.0, self),)),)

    @property
    def parts(self) -> tuple["Objective", ...]:
        """The single objectives in its `goals`, each once."""
        return tuple(dict.fromkeys(part for goal in self.goals for _, part in goal.terms))

    @property
    def sees_whole_plan(self) -> bool:
        """Whether it takes the engine to work out a cost, and not only the completion times."""
        return False

    @property
    def is_time(self) -> bool:
        """Whether a cost is written as a time."""
        return self.kind not in (ObjectiveKind.LATE_JOBS, ObjectiveKind.PYTHON)


@attrs.frozen
class PlanObjective(Objective):
    """An objective that sees the whole plan: machines, starts, setups and idle time.

    Attributes
    ----------
    cost
        ``cost(tables, plan)`` gives the cost of one `TimedPlan`. It is in numba's subset of Python,
        and makes no new arrays. A cost counts to seven decimals.
    tables
        ``tables(shop)`` gives the objective's data: an array, a number, or a tuple of them.
        It raises `InputError` for a shop that lacks the data.
    waiting
        ``waiting(tables, plan)`` asks for waiting on purpose. It sees the plan in which nothing
        waits, and says with `toolkit.early_before` and `toolkit.late_after` how a later end would
        change the cost. hfs then works out the best delays.
    treats_machines_alike
        ``treats_machines_alike(shop, stage)``: whether any free machine will do there. A search is
        then faster.
    lower_bound
        ``lower_bound(shop)``: no plan costs less.
    starts_from
        The name of a built-in objective whose good plans are good starts. A search may begin
        under it, which is much faster.
    is_time, format
        Whether a cost is written as a time. Or else ``format(shop, cost)`` may give its text.
    """

    cost: Callable[[Tables, TimedPlan], float]  # type: ignore[assignment]
    tables: Callable[["Instance"], Tables] | None = attrs.field(default=None, kw_only=True)
    waiting: Callable[[Tables, TimedPlan], None] | None = attrs.field(default=None, kw_only=True)
    treats_machines_alike: Callable[["Instance", int], bool] | None = attrs.field(
        default=None, kw_only=True
    )
    lower_bound: Callable[["Instance"], float] | None = attrs.field(default=None, kw_only=True)
    starts_from: str | None = attrs.field(default=None, kw_only=True)
    is_time: bool = attrs.field(default=False, kw_only=True)
    format: Callable[["Instance", float], str] | None = attrs.field(default=None, kw_only=True)

    @property
    def sees_whole_plan(self) -> bool:
        return True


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
