"""The variant ``blocking``, and its evaluator. Numba is imported on first use, not here."""

from hfs_blocking.evaluator import BlockingEvaluator
from hfs_blocking.variant import Blocking
from hfs_core import Evaluator, Variant, hookimpl

__all__ = ["Blocking"]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [Blocking]


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [BlockingEvaluator]
