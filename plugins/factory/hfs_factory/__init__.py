"""Real factories for hfs: setups, machines that differ, lags and shifts. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, Evaluator, Plan, Reader, Variant, hookimpl
from hfs_factory.benchmark import READER
from hfs_factory.builder import FactoryBuilder
from hfs_factory.calendars import Calendar
from hfs_factory.compiled.evaluator import NumbaFactoryEvaluator
from hfs_factory.compiled.plan import FactoryPlan
from hfs_factory.constraints.included_setups import IncludedSetups
from hfs_factory.numpy_evaluator import NumpyFactoryEvaluator
from hfs_factory.ticks import StageTable, Tables
from hfs_factory.variant import FEATURES, Factory, earliest_completions, tables

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel

__all__ = [
    "Calendar",
    "Factory",
    "FactoryBuilder",
    "StageTable",
    "Tables",
    "earliest_completions",
    "tables",
]


@hookimpl
def hfs_constraints() -> list[type[Constraint]]:
    return [*FEATURES, IncludedSetups]


@hookimpl
def hfs_plans() -> list[type[Plan]]:
    return [FactoryPlan]


@hookimpl
def hfs_variants() -> list[type[Variant]]:
    return [Factory]


@hookimpl(trylast=True)
def hfs_evaluators() -> list[type[Evaluator]]:
    """The core offers the second only where hfs-numba gives the evaluator of its family."""
    return [NumpyFactoryEvaluator, NumbaFactoryEvaluator]


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    return [READER]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_factory.cpsat import MODELS

    return list(MODELS)
