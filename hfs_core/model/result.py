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
        On the cost: the shop's bound, or a higher one that the heuristic proved. None if there is
        none, as under an objective of your own.
    seconds, cpu_seconds
        Wall and CPU time, without imports and compilation.
    cut_short
        Why the heuristic ended early: ``"time limit"``, ``"interrupt"``, ``"callback"`` or None.
    """

    schedule: Schedule
    heuristic: str
    evaluator: str
    seed: int
    lower_bound: int | float | None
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
    def objective(self) -> str:
        return self.instance.objective.name

    @property
    def cost(self) -> int | float:
        return self.schedule.cost

    @property
    def sequence(self) -> list[str]:
        """The names of the jobs, in the order that they enter the shop."""
        return [self.instance.jobs[job] for job in self.schedule.sequence]

    @property
    def optimal(self) -> bool:
        """Whether the cost is proven the lowest possible."""
        return self.cost == self.lower_bound

    @property
    def gap(self) -> float | None:
        """The most that the cost can be above the optimum: percent, rounded up to a tenth.

        None where the bound proves nothing of the kind, because it is absent or not above 0.
        """
        if self.optimal:
            return 0.0
        if self.lower_bound is None or self.lower_bound <= 0:
            return None
        bound = Fraction(str(self.lower_bound))
        return math.ceil(1000 * (Fraction(str(self.cost)) / bound - 1)) / 10
