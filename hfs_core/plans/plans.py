"""Where a search gets its plans."""

from collections.abc import Iterable, Sequence

from hfs_core.decoding.evaluator import Evaluator
from hfs_core.errors import EvaluatorUnavailable, InputError, notice
from hfs_core.model.arrays import Ints
from hfs_core.model.schedule import Schedule
from hfs_core.plans.plan import Plan


class Plans:
    """Makes plans of one shop, on the fastest installed `Plan` class that can time them."""

    def __init__(self, evaluator: Evaluator, kinds: Iterable[type[Plan]]) -> None:
        whole = evaluator.instance.objective.sees_whole_plan
        able = (each for each in kinds if each.weighs_whole_plans or not whole)
        self._evaluator, self._kinds = evaluator, sorted(able, key=lambda each: -each.speed)

    def _fastest(self) -> type[Plan] | None:
        """Slower ones are not asked, as they may have to compile to answer."""
        with self._evaluator.run.off_clock():
            return next((k for k in self._kinds if not k.refusal(self._evaluator.instance)), None)

    @property
    def speed(self) -> float:
        """As `Evaluator.speed`. It is 0 for a shop whose variant scores only sequences."""
        return kind.speed if (kind := self._fastest()) else 0.0

    def of(self, source: Schedule | Sequence[int] | Ints) -> Plan:
        """A new plan from a feasible schedule, or from the one that a sequence decodes to."""
        schedule = source if isinstance(source, Schedule) else self._evaluator.schedule(source)
        plan = self.new()
        plan.take_schedule(schedule)
        return plan

    def new(self) -> Plan:
        """A plan that must first take a sequence or a schedule."""
        shop, run = self._evaluator.instance, self._evaluator.run
        while kind := self._fastest():
            try:
                return kind(shop, run)
            except EvaluatorUnavailable as error:
                self._kinds.remove(kind)
                notice(f"the plans of {kind.name} cannot run here: {error}")
        raise InputError(f"this shop has no plans to move: {self._kinds[-1].refusal(shop)}")
