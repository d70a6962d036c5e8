"""A hash of all that goes into a function's compiled code.

Numba copies into the code each global value and each function that it meets. It never looks at
them again, and its disk cache looks at little more than the bytecode.
"""

import contextlib
import dis
import enum
import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import NamedTuple

import numpy as np

import hfs_core

HERE = Path(__file__).parent
_LIBRARIES = sys.stdlib_module_names - {"__main__"} | {"llvmlite", "numba", "numpy"}
_PLAIN = {type(None), bool, int, float, complex, str, bytes}


def fingerprint(*functions: object) -> str:
    """A hash of plain or compiled functions, which is the same in the next process.

    It covers their code, constants and defaults, the values that they read from a closure, a global
    or a module, and the same for each function among those. Names and files do not count.
    """
    parts = repr(_Walk().describe(functions, ()))
    return hashlib.sha256(parts.encode(errors="backslashreplace")).hexdigest()[:16]


def reached(function: Callable[..., object]) -> list[Callable[..., object]]:
    """The decorated functions that the fingerprint covers, each after those that it calls."""
    walk = _Walk()
    walk.describe(function, ())
    return walk.decorated


@functools.cache
def of_folder(folder: Path) -> str:
    """A hash of the folder's source files, of this package's, and of the core's version."""
    digest = hashlib.sha256(hfs_core.__version__.encode())
    for path in sorted({*folder.glob("*.py"), *HERE.glob("*.py")}):
        with contextlib.suppress(OSError):  # such as an editor's lock file
            digest.update(path.read_bytes())
    return digest.hexdigest()[:10]


class _Code(NamedTuple):
    digest: str
    global_names: tuple[str, ...]
    names: tuple[str, ...]  # also those of attributes


@functools.lru_cache(maxsize=4096)
def _read(code: CodeType) -> _Code:
    """The code, with that of the functions inside it."""
    inner = [_read(each) for each in code.co_consts if isinstance(each, CodeType)]
    constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
    parts = (
        (code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, code.co_argcount),
        _Walk().describe(constants, ()),
        [each.digest for each in inner],
    )
    return _Code(
        hashlib.sha256(ascii(parts).encode()).hexdigest(),
        tuple(sorted(set(_global_names(code)).union(*(each.global_names for each in inner)))),
        tuple(sorted(set(code.co_names).union(*(each.names for each in inner)))),
    )


def _global_names(code: CodeType) -> Iterator[str]:
    # `dis.get_instructions` takes ten times as long, and this runs at every start.
    load, high = dis.opmap["LOAD_GLOBAL"], 0
    for operation, low in zip(code.co_code[::2], code.co_code[1::2], strict=True):
        if operation == load:
            yield code.co_names[(high | low) >> 1]
        high = (high | low) << 8 if operation == dis.EXTENDED_ARG else 0


@functools.cache
def is_ours(file: str) -> bool:
    """Whether it is a file of this package, for which one hash of the source stands."""
    return Path(file).parent == HERE


def _in_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


class _Walk:
    """Turns values into nested tuples of text. What it meets again becomes a number."""

    def __init__(self) -> None:
        self.decorated: list[Callable[..., object]] = []
        # The objects are kept, so that no other takes their id.
        self._seen: dict[object, tuple[int, object]] = {}

    def describe(self, value: object, names: tuple[str, ...]) -> object:
        """If the value is a module, ``names`` are the attributes that may be read from it."""
        if type(value) in _PLAIN:
            return repr(value)
        if isinstance(value, enum.Enum):
            return self.describe(value.value, names)
        if isinstance(value, np.ndarray | np.generic):
            return repr(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, tuple):
            return getattr(value, "_fields", ()), [self.describe(each, names) for each in value]
        if isinstance(value, set | frozenset):
            return sorted(repr(_Walk().describe(each, names)) for each in value)
        if isinstance(value, ModuleType) and _in_library(value.__name__):
            return value.__name__
        key = (id(value), names) if isinstance(value, ModuleType) else id(value)
        if key in self._seen:
            return self._seen[key][0]
        self._seen[key] = len(self._seen), value
        return self._contents(value, names)

    def _contents(self, value: object, names: tuple[str, ...]) -> object:
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, ModuleType):
            return self._named(vars(value), names, names)
        if isinstance(value, list | dict):
            return self.describe(tuple(value.items() if isinstance(value, dict) else value), names)
        if isinstance(value, type):
            methods = getattr(getattr(value, "class_type", None), "jit_methods", None)
            known = [getattr(value, each, None) for each in ("_fields", "_field_defaults")]
            members = {each.name: each for each in value} if issubclass(value, enum.Enum) else None
            return value.__name__, self.describe((*known, members, methods), names)
        if isinstance(value, functools.partial):
            return self.describe((value.func, value.args, value.keywords), names)
        if isinstance(value, MethodType):
            return self.describe((value.__func__, value.__self__), names)
        if callable(value) and (function := getattr(value, "__wrapped__", None)):
            options = [
                (key, sorted(option) if isinstance(option, set) else option)
                for kind in ("targetoptions", "locals")
                for key, option in getattr(value, kind, {}).items()
            ]
            description = self.describe(function, names), options
            self.decorated.append(value)
            return description
        if _in_library(type(value).__module__):
            # Such as `math.exp`, `np.minimum`, or a type of numba or LLVM.
            return str(getattr(value, "__module__", "")), str(getattr(value, "__name__", value))
        # Numba can read no other object. For Python's sake, a data class counts by its fields.
        fields = [getattr(value, name, None) for name in getattr(value, "__match_args__", ())]
        return type(value).__name__, self.describe(fields, names)

    def _function(self, function: FunctionType) -> object:
        if _in_library(function.__module__):
            return function.__module__, function.__qualname__
        code, cells = _read(function.__code__), []
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # it has no value yet
                cells.append(cell.cell_contents)
        own = self.describe((function.__defaults__, function.__kwdefaults__, *cells), code.names)
        if is_ours(function.__code__.co_filename):
            return code.digest, own, function.__module__, of_folder(HERE)
        return code.digest, own, self._named(function.__globals__, code.global_names, code.names)

    def _named(
        self, space: dict[str, object], wanted: tuple[str, ...], names: tuple[str, ...]
    ) -> object:
        return [(name, self.describe(space[name], names)) for name in wanted if name in space]
