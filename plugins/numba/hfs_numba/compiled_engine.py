"""The engine's decoder, compiled. Importing this imports numba."""

from collections.abc import MutableSequence

from hfs_core import EvaluatorUnavailable, Instance, MachineRule, PlanObjective, StageRules, notice
from hfs_core.engine import Engine, EngineDecoder, Shown, Task, timing_functions
from hfs_numba import indices
from hfs_numba.binding import Binding, NumbaCompiler
from hfs_numba.fingerprints import fingerprint

_refusals: dict[str, str | None] = {}


class CompiledDecoder(EngineDecoder):
    """Decodes sequences on the compiled engine."""

    compiler = NumbaCompiler()

    def chooser(self, instance: Instance, shown: MutableSequence[Shown]) -> Binding:
        return indices.chooser(instance, self._rules, shown)

    def ranking(
        self, rule: MachineRule, instance: Instance, tasks: MutableSequence[Task]
    ) -> Binding:
        return indices.ranking(rule, instance, tasks)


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
