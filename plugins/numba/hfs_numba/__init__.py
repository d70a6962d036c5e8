"""The SIMD evaluator for hfs. Numba is imported when an evaluator is first made, not here."""

from hfs_core import Evaluator, hookimpl
from hfs_numba.evaluator import NumbaEvaluator


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [NumbaEvaluator]
