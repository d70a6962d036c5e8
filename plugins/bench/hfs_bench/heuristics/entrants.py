"""The heuristics of an experiment: checked, named and fingerprinted."""

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import attrs
import cloudpickle  # type: ignore[import-untyped, unused-ignore]

from hfs_bench.heuristics.fingerprints import digest, home_of, is_library, of_plugins
from hfs_bench.heuristics.function_fingerprints import of_function
from hfs_core import Heuristic, InputError, plugins, resolve

HeuristicLike: TypeAlias = str | Callable[..., Any]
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
        The function and its parameters, if it is not installed.
    """

    name: str
    needs: Needs
    sources: dict[str, str]
    fingerprint: str
    pickled: bytes | None


def enter(heuristic: HeuristicLike, evaluator: str | None, **parameters: Any) -> Entrant:
    registry, resolved = plugins(), resolve(heuristic, **parameters)
    installed = [each for each in resolved.heuristics if registry.heuristics.get(each.name) is each]
    used = [("heuristics", each.name) for each in installed]
    used += [("rules", name) for name in resolved.rules]
    # Costs are the same on every evaluator, but times are not.
    evaluators = registry.family(evaluator) if evaluator else registry.evaluators.values()
    used += [("evaluators", each.name.lower()) for each in evaluators]
    pickled, own = None, ""
    if resolved.heuristics[0] not in installed:
        pickled = _pickled(resolved.heuristics[0], parameters)
        own, named = of_function(resolved.heuristics[0])
        used += named
    used = sorted(set(used))
    needs, sources = needs_of(used), of_plugins(used)
    return Entrant(resolved.name, needs, sources, digest(sorted(sources.items()), own), pickled)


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


def _pickled(heuristic: Heuristic, parameters: dict[str, Any]) -> bytes:
    try:
        with by_value([home_of(heuristic.function)]):
            # A copy, without the cached parameters.
            return cloudpickle.dumps((attrs.evolve(heuristic), parameters))
    except Exception as error:
        raise InputError(f"{heuristic.name} cannot be sent to a worker: {error}") from error
