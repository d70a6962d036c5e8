"""The variant ``no_wait``, and its evaluator. Numba is imported on first use, not here."""

from hfs_core import Evaluator, Variant, hookimpl
from hfs_nowait.evaluator import NoWaitEvaluator
from hfs_nowait.variant import NoWait

__all__ = ["NoWait"]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [NoWait]


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [NoWaitEvaluator]
