"""Optimal schedules and proofs for small shops, with OR-Tools CP-SAT. See docs/cpsat.md."""

from importlib.util import find_spec

from hfs_core import Context, Heuristic, MissingDependency, Schedule, heuristic, hookimpl, parameter
from hfs_cpsat.constraint_model import Clock, ConstraintModel, Value
from hfs_cpsat.model import ShopModel
from hfs_cpsat.objective_model import ObjectiveModel, Terms
from hfs_cpsat.operation import Operation

__all__ = [
    "Clock",
    "ConstraintModel",
    "ObjectiveModel",
    "Operation",
    "ShopModel",
    "Terms",
    "Value",
    "cpsat",
]


@heuristic(
    source="OR-Tools CP-SAT (Perron and Didier)",
    preference=5,
    rule="refuses",
    search=True,
    objectives="built-in",
    counts_evaluations=False,
)
def cpsat(
    context: Context,
    start: str = parameter("dispatch", names_heuristic=True),
    workers: int = parameter(1, minimum=1, maximum=256),
) -> Schedule:
    """Search for the optimum and prove it; for 10 seconds unless given a time limit.

    It improves the plan of ``start``, with ``workers`` threads, which share a limit in CPU time.
    Objectives in order are solved one after the other, and each may use 70% of the time that is
    left.

    If operations times makespan passes 2^61 ticks, it rounds the times itself, and its bound stays
    true. It can do so only for one built-in objective, without constraints. Beyond 500,000 choices
    of order, load or break, it gives its start back, with a note. On 100,000 operations it can
    overrun a time limit by tenths of a second.

    The solver sometimes calls a solvable model infeasible. So cpsat asks again, without presolve,
    before it reports that there is no plan.
    """
    with context.off_clock():
        # The compiled part goes first, as OR-Tools' Python part loads pandas, and so PyArrow.
        # On macOS, OR-Tools would then use parts of PyArrow's locks, and its threads would hang:
        # https://github.com/google/or-tools/issues/5119
        import ortools.sat.python.cp_model_helper  # noqa: F401

        from hfs_cpsat.search import search

    return search(context, start, workers)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    if find_spec("ortools") is None:
        raise MissingDependency(
            "cpsat needs OR-Tools, which is not installed. hfs leaves it out where it knows "
            "of no wheel for the Python and the platform. If there is one now, "
            "add the package ortools to this environment"
        )
    return [cpsat]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list[ConstraintModel]:
    from hfs_cpsat.past import MODEL

    return [MODEL]


@hookimpl(optionalhook=True)
def hfs_cpsat_objectives() -> list[ObjectiveModel]:
    from hfs_cpsat.completions import models

    return models()
