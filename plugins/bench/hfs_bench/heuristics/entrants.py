"""The heuristics of an experiment: checked, named and fingerprinted."""

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import attrs
import cloudpickle  # type: ignore[import-untyped, unused-ignore]

from hfs_bench.heuristics.fingerprints import (
    Hasher,
    digest,
    home_of,
    is_library,
    named_in,
    of_plugins,
    with_dependencies,
)
from hfs_bench.heuristics.function_fingerprints import of_function, of_value
from hfs_core import Evaluator, InputError, MachineRule, Resolved, Rule, plugins, resolve

HeuristicLike: TypeAlias = str | Callable[..., Any] | Resolved
EvaluatorLike: TypeAlias = str | type[Evaluator] | None
Needs: TypeAlias = tuple[tuple[str, str, str], ...]
"""The kind, name and provider of each installed thing that is used."""


@attrs.frozen
class Entrant:
    """One row of a comparison.

    Attributes
    ----------
    name
        The canonical spelling.
    sources
        A hash for each module or package of what it needs, which a worker's must equal.
    pickled
        The resolved spec, if its function or its rule is not installed.
    """

    name: str
    needs: Needs
    sources: dict[str, str]
    fingerprint: str
    pickled: bytes | None
    search: bool


def enter(
    heuristic: HeuristicLike | None,
    evaluator: EvaluatorLike,
    hasher: Hasher = with_dependencies,
    /,
    **parameters: Any,
) -> Entrant:
    registry, resolved = plugins(), resolve(heuristic, **parameters)
    installed = [each for each in resolved.heuristics if registry.heuristics.get(each.name) is each]
    rules = resolved.rule if isinstance(resolved.rule, tuple) else [resolved.rule]
    own_rules: list[Rule | MachineRule] = [r for r in rules if r and not registry.gives("rules", r)]
    if resolved.machine_rule and not registry.gives("machine_rules", resolved.machine_rule):
        own_rules.append(resolved.machine_rule)
    used = [("heuristics", each.name) for each in installed]
    used += [("rules", name) for name in resolved.rules if name in registry.rules]
    used += [each for each in named_in([resolved.name]) if each[0] == "machine_rules"]
    # Costs are the same on every evaluator, but times are not.
    described = [of_value(rule, _home_of_rule(rule)) for rule in own_rules]
    if isinstance(evaluator, type):
        described.append(of_value(evaluator, evaluator.__module__))
    else:
        evaluators = registry.family(evaluator) if evaluator else registry.evaluators.values()
        used += [("evaluators", each.name.lower()) for each in evaluators]
    function = None if (first := resolved.heuristics[0]) in installed else first
    described += [of_function(function, hasher)] if function else []
    used = sorted({*used, *(each for _, named in described for each in named)})
    needs, sources = needs_of(used), of_plugins(used, hasher)
    fingerprint = digest(used, sorted(sources.items()), "".join(own for own, _ in described))
    data = None
    if function or own_rules:
        homes = [*map(_home_of_rule, own_rules), home_of(first.function) if function else ""]
        # A copy of the function, without its cached parameters.
        sent = attrs.evolve(resolved, heuristics=(attrs.evolve(function),) if function else ())
        data = pickled(sent, homes, resolved.name)
    return Entrant(resolved.name, needs, sources, fingerprint, data, first.search)


def _home_of_rule(rule: Rule | MachineRule) -> str:
    if isinstance(rule, MachineRule):
        return home_of(rule.values or rule.index)
    return home_of(rule.priority or rule.index or rule.pick)


def needs_of(used: Iterable[tuple[str, str]]) -> Needs:
    return tuple((kind, name, plugins().provider(kind, name)) for kind, name in sorted(used))


def distinct(entrants: Iterable[Entrant]) -> list[Entrant]:
    """Each once, however it was spelt."""
    by_name: dict[str, Entrant] = {}
    for each in entrants:
        if by_name.setdefault(each.name, each).fingerprint != each.fingerprint:
            raise InputError(
                f"two different heuristics are called {each.name}; "
                "rename one, as with heuristic(function, name=...)"
            )
    if not by_name:
        raise InputError("give at least one heuristic")
    return list(by_name.values())


@contextlib.contextmanager
def by_value(homes: Iterable[str]) -> Iterator[None]:
    """Pickle the modules' code as it is in memory: a worker may lack it, or find a newer one."""
    with contextlib.ExitStack() as stack:
        for home in set(homes):
            module = sys.modules.get(home)
            if module and not is_library(module) and not home.startswith("hfs_core."):
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def pickled(value: Any, homes: Iterable[str], name: str) -> bytes:
    try:
        with by_value(homes):
            return cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(f"{name} cannot be sent to a worker: {error}") from error
