"""What a solve returns."""

import math
from fractions import Fraction

import attrs

from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule


@attrs.frozen(kw_only=True)
class Result:
    """A checked schedule, and how it was found. Times are in the user's unit.

    Attributes
    ----------
    heuristic
        The canonical spelling, which `solve` takes again.
    lower_bound
        The shop's bound, or a higher one that the heuristic proved.
    seconds, cpu_seconds
        Wall and CPU time, without imports and compilation.
    cut_short
        Why the heuristic ended early: ``"time limit"``, ``"interrupt"``, ``"callback"`` or None.
    """

    schedule: Schedule
    heuristic: str
    evaluator: str
    seed: int
    lower_bound: int | float
    seconds: float
    cpu_seconds: float
    cut_short: str | None = None

    @property
    def instance(self) -> Instance:
        return self.schedule.instance

    @property
    def makespan(self) -> int | float:
        return self.schedule.makespan

    @property
    def sequence(self) -> list[str]:
        """The names of the jobs, in the order that they enter the shop."""
        return [self.instance.jobs[job] for job in self.schedule.sequence]

    @property
    def optimal(self) -> bool:
        """Whether the makespan is proven the lowest possible."""
        return self.makespan == self.lower_bound

    @property
    def gap(self) -> float:
        """The most that the makespan can be above the optimum: percent, rounded up to a tenth."""
        if self.optimal:
            return 0.0
        bound = Fraction(str(self.lower_bound))
        return math.ceil(1000 * (Fraction(str(self.makespan)) / bound - 1)) / 10
