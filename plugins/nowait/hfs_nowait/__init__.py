"""The constraint ``no_wait``, and its evaluator. Numba is imported on first use, not here."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, Evaluator, Variant, hookimpl
from hfs_nowait.constraint import NoWait, NoWaitConstraint
from hfs_nowait.evaluator import NoWaitEvaluator

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel

__all__ = ["NoWait", "NoWaitConstraint"]


@hookimpl
def hfs_constraints() -> list[type[Constraint]]:
    return [NoWaitConstraint]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [NoWait]


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [NoWaitEvaluator]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_nowait.cpsat import MODEL

    return [MODEL]
