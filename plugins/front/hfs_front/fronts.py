"""A front: the results that no other beats."""

import bisect
from collections.abc import Iterable, Sequence

import attrs

from hfs_core import Costing, InputError, Instance, Objective, Result, in_order, weighted_sum
from hfs_front.geometry import Point, covers

Objectives = str | Objective | Iterable[str | Objective]


class Front(list[Result]):
    """Results of which none beats another, from the least of the first objective to the most.

    Attributes
    ----------
    instance
        The shop, with the objectives in order. It is that of every result.
    objectives, points
        ``points[i]`` has the costs of result ``i``, one for each objective, in the user's unit.
    evaluations, cut_short
        Of all runs together; and ``"interrupt"`` or ``"callback"`` if one ended the search early.
    """

    def __init__(self, shop: Instance, objectives: Objectives) -> None:
        named = [objectives] if isinstance(objectives, str | Objective) else objectives
        self.instance = shop.replace(objective=in_order(*named))
        self.objectives = _one_by_one(self.instance.objective)
        self.points: list[Point] = []
        self.evaluations = 0
        self.cut_short: str | None = None
        self._costings = [Costing(self.instance, each) for each in self.objectives]

    def add(self, result: Result) -> bool:
        """Take in a result for this shop, unless one here is as good. Those that it beats leave."""
        schedule = attrs.evolve(result.schedule, instance=self.instance)
        point = tuple(each.to_units(each.of_schedule(schedule)[0]) for each in self._costings)
        if any(covers(each, point) for each in self.points):
            return False
        for place in reversed(range(len(self))):
            if covers(point, self.points[place]):
                del self[place], self.points[place]
        if result.instance.objective.goals[0] != self.instance.objective.goals[0]:
            # These spoke of another cost.
            result = attrs.evolve(result, lower_bound=None, improvements=())
        place = bisect.bisect(self.points, point)
        self.points.insert(place, point)
        self.insert(place, attrs.evolve(result, schedule=schedule))
        return True

    def titles(self) -> list[str]:
        """The objectives in words, with any unit that their costs have in brackets."""
        return [
            each.objective.name.replace("_", " ").capitalize()
            + "".join(each.format(1).partition(" (")[1:])
            for each in self._costings
        ]

    def format(self, point: Sequence[float]) -> list[str]:
        """A point's costs as text, without the units of the `titles`."""
        pairs = zip(self._costings, point, strict=True)
        return [each.format(cost).partition(" (")[0] for each, cost in pairs]


def _one_by_one(objective: Objective) -> tuple[Objective, ...]:
    if len(objective.goals) < 2:
        raise InputError("a front needs two or more objectives, as in makespan,flow_time")
    if any(goal.enough > -float("inf") for goal in objective.goals):
        raise InputError(f"a front sets its own limits, so leave max(...) out of {objective.name}")
    found = []
    for goal in objective.goals:
        weights = dict.fromkeys((part for _, part in goal.terms), 0.0)
        for weight, part in goal.terms:
            weights[part] += weight
        found.append(goal.terms[0][1] if [*weights.values()] == [1] else weighted_sum(weights))
    return tuple(found)
