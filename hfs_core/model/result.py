"""What a solve returns."""

import math
from fractions import Fraction
from typing import NamedTuple

import attrs

from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule


class Improvement(NamedTuple):
    """A new best cost. The seconds are CPU time under a CPU limit, and else wall time."""

    seconds: float
    evaluations: int
    cost: int | float


@attrs.frozen(kw_only=True, repr=False)
class Result:
    """A checked schedule, and how it was found. Times are in the user's unit.

    Windows counts CPU time in steps of 15.6 ms, so there ``cpu_seconds`` is the wall time if the
    two agree within two steps. A search that uses up its time is not cut short.

    Attributes
    ----------
    heuristic
        The canonical spelling, which `solve` takes again.
    lower_bound
        On the cost: the shop's bound, or a higher one that the heuristic proved. None if there is
        none, as under an objective of your own.
    seconds, cpu_seconds
        Wall and CPU time, without imports, compilation and the check of the schedule.
    evaluations, improvements
        How many candidates were scored, partial ones too; and each new best cost, up to this one.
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
    evaluations: int | None = None
    improvements: tuple[Improvement, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<Result of {self.heuristic}: {self.objective} {self.cost}, in {self.seconds:.2g} s>"
        )

    def _repr_html_(self) -> str:
        from hfs_views import notebook

        return notebook.result_html(self)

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
    def costs(self) -> dict[str, int | float]:
        """The cost under each of several objectives. `cost` is the first one's, or their sum."""
        return self.schedule.costs

    @property
    def sequence(self) -> list[str]:
        """The names of the jobs, in the order that they enter the shop."""
        return [self.instance.jobs[job] for job in self.schedule.sequence]

    @property
    def job_indices(self) -> list[int]:
        """The `sequence` as indices, as a heuristic returns it and an evaluator takes it."""
        return list(self.schedule.sequence.tolist())

    @property
    def optimal(self) -> bool:
        """Whether the cost is proven the lowest possible. That says nothing of later objectives."""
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
