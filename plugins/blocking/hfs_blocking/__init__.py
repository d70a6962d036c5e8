"""The constraint ``blocking``, and its evaluator. Numba is imported on first use, not here."""

from hfs_blocking.constraint import Blocking, BlockingConstraint
from hfs_blocking.evaluator import BlockingEvaluator
from hfs_core import Constraint, Evaluator, Variant, hookimpl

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
