"""The hash of a heuristic that is only a function in a script or a notebook."""

import dis
import functools
import io
import pickle
import sys
import types
import uuid
from pathlib import Path
from typing import Any

from hfs_bench.heuristics.fingerprints import (
    Hasher,
    all_of,
    digest,
    home_of,
    imported,
    is_library,
    named_in,
    root_of,
    with_dependencies,
)
from hfs_core import Heuristic, plugins


def of_function(
    heuristic: Heuristic, hasher: Hasher = with_dependencies
) -> tuple[str, list[tuple[str, str]]]:
    """A hash of a function that is not installed, and the installed things that it names."""
    described = heuristic.function, heuristic.rule, heuristic.search
    return of_value(described, home_of(heuristic.function), hasher)


def of_value(
    value: Any, home: str, hasher: Hasher = with_dependencies
) -> tuple[str, list[tuple[str, str]]]:
    """The same for any value. Code from the module ``home`` counts as it is in memory."""
    describer = _Describer(stream := io.BytesIO(), home)
    try:
        describer.dump(value)
    except Exception:
        # What cannot be described is never taken for something seen before.
        stream.write(uuid.uuid4().bytes)
    named = list(named_in(describer.strings))
    # Code that calls `plugins()` may use any installed thing of a kind that it mentions.
    named += all_of(describer.strings) if plugins.__name__ in describer.strings else []
    sources = sorted(hasher(tuple(describer.roots), tuple(named)).items())
    return digest(stream.getvalue(), sources), named


class _Describer(pickle.Pickler):
    """Writes out what a function does and the values that it sees, but not where it stands.

    A notebook's cell gets another file name in every session, so its own pickle would not do.
    """

    def __init__(self, stream: io.BytesIO, home: str) -> None:
        super().__init__(stream, protocol=4)
        self.homes = {home, "__main__"}
        self.roots: list[Path] = []
        self.strings: set[str] = set()
        self._seen: set[int] = set()

    def persistent_id(self, item: Any) -> Any:
        if isinstance(item, str):
            self.strings.add(item)
        elif isinstance(item, set | frozenset):
            return sorted(item, key=repr)
        elif isinstance(item, Heuristic):
            return [item.function]
        elif isinstance(item, property):
            return [item.fget]
        elif isinstance(item, functools.cached_property):
            return [item.func]
        elif isinstance(item, types.CodeType):
            self.roots += [root for name in _imports(item) for root in imported(name, Path.cwd())]
            return item.co_code, item.co_consts, item.co_names, item.co_varnames
        elif isinstance(item, types.ModuleType):
            return self._elsewhere(item, item.__name__)
        elif isinstance(item, types.FunctionType | type):
            return self._definition(item)
        elif callable(item) and "__wrapped__" in getattr(item, "__dict__", ()):
            return [item.__wrapped__]
        return None

    def _definition(self, item: Any) -> Any:
        module = sys.modules.get(item.__module__)
        if id(item) in self._seen:
            return item.__qualname__
        if module and item.__module__ not in self.homes and "<locals>" not in item.__qualname__:
            return self._elsewhere(module, item.__qualname__)
        self._seen.add(id(item))
        if isinstance(item, type):
            # From Python 3.14, annotations are a function that holds the whole class.
            members = [(k, v) for k, v in vars(item).items() if not k.startswith("__annotate")]
            own = [(k, v) for k, v in members if not k.startswith("__") or callable(v)]
            return item.__bases__, [(key, getattr(v, "__func__", v)) for key, v in own]
        names = sorted(_names(item.__code__) & item.__globals__.keys())
        cells = [cell.cell_contents for cell in item.__closure__ or ()]
        seen = [item.__globals__[name] for name in names]
        return item.__code__, item.__defaults__, item.__kwdefaults__, cells, seen

    def _elsewhere(self, module: types.ModuleType, name: str) -> str:
        if (module.__name__.startswith("hfs_") or not is_library(module)) and (
            root := root_of(module)
        ):
            self.roots.append(root)
        return f"{module.__name__}.{name}"


def _imports(code: types.CodeType) -> list[str]:
    """The top-level modules that are imported inside a function."""
    names = [each.argval for each in dis.get_instructions(code) if each.opname == "IMPORT_NAME"]
    return [name.partition(".")[0] for name in names if name]


def _names(code: types.CodeType) -> set[str]:
    inner = [_names(each) for each in code.co_consts if isinstance(each, types.CodeType)]
    return set(code.co_names).union(*inner)
