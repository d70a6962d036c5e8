"""A variant: one name for a kind of shop. It stands for constraints, or decodes by itself."""

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

from hfs_core.model.addition import Addition
from hfs_core.model.arrays import Ints
from hfs_core.model.constraint import Constraint

if TYPE_CHECKING:
    from hfs_core.decoding.rules import StageRules
    from hfs_core.model.instance import Instance
    from hfs_core.model.schedule import Schedule, Timetable


class Variant(Addition):
    """A shop has at most one. For a new rule of a shop, write a `Constraint`.

    A variant with its own `decode` runs alone, since the engine cannot know what it does.

    To give one name to a set of constraints, subclass `toolkit.VariantOfConstraints`. Any
    constraint can be added to such a variant. On a factory, ``replace(variant="no_wait")`` keeps
    the factory and adds the constraint.
    """

    _noun = "variant"
    uses_rules: ClassVar[bool] = False
    """Whether `decode` applies the dispatching rule. If not, a user who names one is told."""

    def as_constraints(self) -> tuple[Constraint, ...]:
        """The constraints by which the engine places this variant's operations."""
        return ()

    def decode(
        self, instance: "Instance", sequence: Ints, rules: "StageRules", seed: int
    ) -> tuple[Ints, Ints]:
        """``start[job, stage]`` and ``machine[job, stage]`` for a sequence, which may be partial.

        A variant that does not override this is decoded as a plain shop.

        It must keep to ``instance.release``. To apply a rule in Python, see `Rule.ask`.
        """
        raise NotImplementedError

    def ends(self, instance: "Instance", start: Ints, machine: Ints) -> Ints:
        """When each operation ends. Where ``machine`` is -1, any value will do."""
        return start + instance.times

    @classmethod
    def replan(
        cls,
        instance: "Instance",
        plan: "Timetable",
        now: int,
        solve: Callable[["Instance", "Schedule | None"], "Schedule"],
    ) -> "Schedule | None":
        """A `Schedule` that keeps what a `Timetable` began before ``now``, or None if it cannot.

        ``solve(shop, start)`` runs the user's heuristic on the work that is left. A variant that
        only stands for constraints is replanned without this.

        With None, ``--now`` is refused. See also `toolkit.replanned`.
        """
        return None

    @property
    def decodes_itself(self) -> bool:
        """Whether its `decode` or its `ends` says more than `as_constraints` does."""
        for each in type(self).__mro__:
            if "as_constraints" in vars(each):
                break
            if "decode" in vars(each) or "ends" in vars(each):
                return True
        return False

    @property
    def never_shorter(self) -> bool:
        """Whether the plain shop's bounds hold. False by default, with `ends` of its own."""
        return not (self.decodes_itself and self.overrides("ends"))

    @property
    def constrains(self) -> bool:
        return any(map(self.overrides, ("decode", "ends", "violations", "as_constraints")))

    @property
    def ignores_rules(self) -> bool:
        return self.overrides("decode") and not self.uses_rules
