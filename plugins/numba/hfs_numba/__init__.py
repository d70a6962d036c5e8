"""The SIMD evaluator for hfs. Numba is imported when an evaluator is first made, not here."""

from importlib.util import find_spec

from hfs_core import Evaluator, MissingDependency, Plan, hookimpl
from hfs_numba.engine import NumbaEngineEvaluator, NumbaEnginePlan, rule_refusal
from hfs_numba.evaluator import NumbaEvaluator
from hfs_numba.plain_plan import NumbaPlan
from hfs_numba.trial import QueueTrial

__all__ = ["NumbaEvaluator", "NumbaPlan", "QueueTrial", "rule_refusal"]


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    if find_spec("numba") is None:
        raise MissingDependency(
            "the evaluator needs Numba, which is not installed. hfs leaves it out where it knows "
            "of no wheel for the Python and the platform. If there is one now, "
            "add the package numba to this environment"
        )
    return [NumbaEvaluator, NumbaEngineEvaluator]


@hookimpl
def hfs_plans() -> list[type[Plan]]:
    return [NumbaPlan, NumbaEnginePlan]
