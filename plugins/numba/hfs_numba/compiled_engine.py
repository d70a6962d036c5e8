"""The engine's decoder, compiled. Importing this imports numba."""

import numpy as np

from hfs_core import EvaluatorUnavailable, Instance, PlanObjective, StageRules, notice
from hfs_core.engine import Engine, EngineDecoder, Replacements, pick, timing_functions
from hfs_core.toolkit import Floats, Ints
from hfs_numba.binding import NumbaCompiler
from hfs_numba.fingerprints import fingerprint
from hfs_numba.indices import choose_at, chooser, facts_array
from hfs_numba.jit import pointer

_refusals: dict[str, str | None] = {}


class CompiledDecoder(EngineDecoder):
    compiler = NumbaCompiler()

    def picking(
        self, instance: Instance, rules: StageRules
    ) -> tuple[tuple[object, ...], Replacements]:
        indices = [None if instance.goes_job_by_job else each.index for each in rules.rules]
        addresses = np.array([chooser(each).address if each else 0 for each in indices], np.int64)
        facts = facts_array(instance) if addresses.any() else np.empty((0, 0, 0))
        return (addresses, facts), {pick: _lowest_index}


def _lowest_index(
    picks: tuple[Ints, Floats],
    stage: int,
    queue: Ints,
    first: int,
    end: int,
    arrival: Ints,
    clock: int,
) -> int:
    if end == first + 1:
        return first
    facts = pointer(picks[1][stage])
    return choose_at(picks[0][stage], pointer(queue), first, end, pointer(arrival), clock, facts)


def not_compiled(instance: Instance) -> str | None:
    """Why numba cannot compile the shop's constraints, if it cannot. The user is told once."""
    functions = [timing_functions(each) for each in instance.all_constraints]
    key = repr([[*each] for each in functions]) + fingerprint(
        *(f for each in functions for f in each.values())
    )
    if key not in _refusals:
        try:
            Engine(instance, CompiledDecoder.compiler)
            _refusals[key] = None
        except (EvaluatorUnavailable, TypeError) as error:
            names = ", ".join(each.name for each in instance.all_constraints)
            _refusals[key] = f"it cannot compile the timing functions of {names}: {error}"
            notice(f"the engine runs in Python, which is far slower, as {_refusals[key]}")
    return _refusals[key] or _objective_not_compiled(instance)


def _objective_not_compiled(instance: Instance) -> str | None:
    own = [each for each in instance.objective.parts if isinstance(each, PlanObjective)]
    if not own:
        return None
    key = fingerprint(*(f for each in own for f in (each.cost, each.waiting, each.tables)))
    if key not in _refusals:
        try:
            CompiledDecoder(instance, StageRules.of(instance))
            _refusals[key] = None
        except (EvaluatorUnavailable, TypeError) as error:
            _refusals[key] = f"it cannot compile the objective {instance.objective.name}: {error}"
            notice(f"the engine runs in Python, which is far slower, as {_refusals[key]}")
    return _refusals[key]
