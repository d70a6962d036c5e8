"""The SIMD evaluator for hfs. Numba is imported when an evaluator is first made, not here."""

from importlib.util import find_spec

from hfs_core import Evaluator, MissingDependency, hookimpl
from hfs_numba.evaluator import NumbaEvaluator


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    if find_spec("numba") is None:
        raise MissingDependency(
            "the evaluator needs Numba, which is not installed. hfs leaves it out where it knows "
            "of no wheel for the Python and the platform. If there is one now, "
            "add the package numba to this environment"
        )
    return [NumbaEvaluator]
