"""What a constraint's plugin gives through the hook ``hfs_cpsat_models``, and finding it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar

from hfs_core import Constraint, InputError, Instance, Variant, plugins
from hfs_core.toolkit import VariantOfConstraints

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import LinearExpr, LiteralT

    from hfs_cpsat.model import ShopModel

C = TypeVar("C", bound=Constraint)
Value: TypeAlias = "LinearExpr | int"
"""A number, or an expression of the solver's variables."""
SetupTime: TypeAlias = Callable[[int, int, int], int]
"""The ticks for a machine, its previous job or -1, and a job."""


class CannotModelError(Exception):
    """Its text says why."""


class Clock(Protocol):
    """The working time of a machine that pauses. Machines that pause alike have equal clocks."""

    @property
    def choices(self) -> int:
        """About how many choices one `moment` adds to the model."""

    def moment(self, model: ShopModel, worked: Value, when: LiteralT) -> Value:
        """When the working tick with this number begins. It need hold only ``when``."""

    def longest(self, work: int) -> int:
        """The most ticks that so much work can last, with its pauses."""


class ConstraintModel:
    """A constraint's part of the model. Each function gets the shop's constraint first.

    The model already keeps to the constraint's ``times``, ``fixed`` and ``stages_with_loads``.
    A subclass gets the model of its base, if it changes neither the timing nor the violations.
    Only a ``clock``, one for each machine, can change an operation's end.

    Parameters
    ----------
    add
        Adds the rule to a `ShopModel`.
    idle
        The most ticks, in all, for which the rule can keep every machine waiting; or a function
        that gives them. The model has no later times, so too small a number makes its bounds false.
    setups
        For a constraint with a ``setup``: its `SetupTime` at a stage, or None.
    clock
        For a constraint with an ``end``: the `Clock` of a stage's machine, or None.
    """

    def __init__(
        self,
        constraint: type[C],
        add: Callable[[C, ShopModel], None] | None = None,
        *,
        idle: int | Callable[[C, Instance], int],
        setups: Callable[[C, Instance, int], SetupTime | None] | None = None,
        clock: Callable[[C, Instance, int, int], Clock | None] | None = None,
    ) -> None:
        self.constraint: type[Constraint] = constraint
        self.add: Callable[..., None] | None = add
        self.idle: Callable[..., int] = idle if callable(idle) else lambda *_: idle
        self.setups: Callable[..., SetupTime | None] | None = setups
        self.clock: Callable[..., Clock | None] | None = clock


Part: TypeAlias = tuple[Constraint, ConstraintModel]


def parts_of(shop: Instance) -> list[Part]:
    """Each of the shop's constraints with its model. Raises `InputError` if one has none."""
    if (variant := shop.variant) and (
        variant.decodes_itself
        or type(variant).violations not in (Variant.violations, VariantOfConstraints.violations)
    ):
        raise _no_model(f"variant {variant.name}")
    models = plugins().gather("hfs_cpsat_models", ConstraintModel) if shop.all_constraints else []
    return [(each, _model_of(each, models)) for each in shop.all_constraints]


def _model_of(rule: Constraint, models: list[ConstraintModel]) -> ConstraintModel:
    kind, what = type(rule), f"constraint {rule.name}"
    nearest = next((m for base in kind.__mro__ for m in models if m.constraint is base), None)
    if nearest is None:
        raise _no_model(f"{what}, since no plugin gives one through the hook hfs_cpsat_models")
    base = nearest.constraint
    if not rule.is_timed_as(base) or kind.violations is not base.violations:
        raise _no_model(
            f"{what}, since {kind.__name__} changes the timing or the violations of {base.__name__}"
        )
    return nearest


def _no_model(what: str) -> InputError:
    return InputError(f"it has no model of the {what}; try anneal or neh")
