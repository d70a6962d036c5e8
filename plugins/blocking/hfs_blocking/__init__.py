"""The constraint ``blocking``, and its evaluator. Numba is imported on first use, not here."""

from typing import TYPE_CHECKING

from hfs_blocking.constraint import Blocking, BlockingConstraint
from hfs_blocking.evaluator import BlockingEvaluator
from hfs_core import Constraint, Evaluator, Variant, hookimpl

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel

__all__ = ["Blocking", "BlockingConstraint"]


@hookimpl
def hfs_constraints() -> list[type[Constraint]]:
    return [BlockingConstraint]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [Blocking]


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [BlockingEvaluator]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_blocking.cpsat import MODEL

    return [MODEL]
