"""The evaluator and the plans of every shop with constraints. Numba is imported on first use."""

import contextlib
import functools
import types

from hfs_core import EvaluatorUnavailable, InputError, Instance, RuleKind, StageRules
from hfs_core.engine import EngineDecoder, EngineEvaluator, EnginePlan
from hfs_numba.availability import needing_numba


@functools.cache
def _compiled() -> types.SimpleNamespace:
    with needing_numba("be imported"):
        from hfs_numba import compiled_engine, indices

    return types.SimpleNamespace(engine=compiled_engine, indices=indices)


def rule_refusal(instance: Instance, rules: StageRules) -> str | None:
    """Which of the rules cannot run compiled, if any."""
    asks = RuleKind.PYTHON in rules.kinds and not instance.goes_job_by_job
    if not (asks or rules.machine_rule):
        return None
    for rule in rules.rules if asks else ():
        if rule.pick and not rule.index:
            return f"the rule {rule.name} is Python code"
    # If numba cannot work at all, making the evaluator says so.
    with contextlib.suppress(EvaluatorUnavailable):
        try:
            if asks:
                _compiled().indices.stage_indices(rules)
            if rules.machine_rule:
                _compiled().indices.machine_index(rules.machine_rule)
        except InputError as error:
            return str(error)
    return None


def _constraint_refusal(instance: Instance) -> str | None:
    with contextlib.suppress(EvaluatorUnavailable):
        return _compiled().engine.not_compiled(instance)
    return None


class NumbaEngineEvaluator(EngineEvaluator):
    """Compiled for each set of constraints; decodes one candidate at a time."""

    name, family, speed = "engine-numba", "numba", 30.0
    handles = (*EngineEvaluator.handles, "machine_rules")

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        if not (instance.is_constrained or instance.needs_engine or rules.machine_rule):
            return "the shop has no constraints"
        return rule_refusal(instance, rules) or _constraint_refusal(instance)

    def new_decoder(self) -> EngineDecoder:
        return _compiled().engine.CompiledDecoder(self.instance, self.rules)


class NumbaEnginePlan(EnginePlan):
    """Compiled for each set of constraints; times one move at a time."""

    name, family, speed = "engine-numba", "numba", 30.0

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        return super().refusal(instance) or _constraint_refusal(instance)

    def new_decoder(self) -> EngineDecoder:
        return _compiled().engine.CompiledDecoder(self.instance, StageRules.of(self.instance))
