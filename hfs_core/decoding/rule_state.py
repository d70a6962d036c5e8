"""Copies of a rule's function that begin from the same state.

A function can remember things in its object, its closure, its defaults and its global variables.
One sequence must always give one schedule, so each decoding calls a copy of all that.
"""

import contextlib
import dis
import functools
import io
import itertools
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Generic, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")

_PLAIN = {type(None), bool, int, float, str, bytes, tuple, list, dict, set, frozenset}
_COPIED_LIBRARIES = {*sys.stdlib_module_names, "numpy"}
# A larger array is taken for data, which would only be slow to copy.
_LARGEST_COPIED_BYTES = 2**20


class Copies(Generic[T]):
    """``Copies(*functions)()`` gives new copies of the functions, as they were at first."""

    def __init__(self, *functions: T) -> None:
        self._functions = functions
        self._saver: _Saver | None = None
        # Pickle visits every value, and makes a copy many times faster than `copy.deepcopy`.
        with contextlib.suppress(Exception):
            saver = _Saver(functions, [])
            self._saver = _Saver(functions, logs) if (logs := saver.logs()) else saver

    def __call__(self) -> tuple[T, ...]:
        """What cannot be copied at all is given as it is."""
        if self._saver:
            with contextlib.suppress(Exception):
                return _Loader(self._saver.stream.getvalue(), self._saver.shared).load()
        return self._functions


class _Loader(pickle.Unpickler):
    def __init__(self, saved: bytes, shared: list[object]) -> None:
        super().__init__(io.BytesIO(saved))
        self._shared = shared

    def persistent_load(self, place: int) -> object:
        return self._shared[place]


class _Globals(NamedTuple):
    """Stands for one copy of a module's variables, for all the copies of its functions."""

    variables: dict[str, object]


class _Saver(pickle.Pickler):
    """Saves what must be copied, and lists in ``shared`` what all the copies have in common."""

    def __init__(self, functions: tuple[object, ...], logs: list[object]) -> None:
        self.stream = io.BytesIO()
        super().__init__(self.stream, protocol=4)
        self.shared: list[object] = []
        self._kept = {id(each) for each in logs}
        self._homes = {_package_of(getattr(each, "func", each)) for each in functions}
        self._globals: dict[int, _Globals] = {}
        self._codes: list[CodeType] = []
        self._variables: list[tuple[str, object]] = []
        self.dump(functions)

    def logs(self) -> list[object]:
        """The lists that the code only appends to. They change no choice, so the user gets them."""
        uses = [_uses(code) for code in self._codes]
        appended = set().union(*(each.appended for each in uses))
        only = appended.difference(*(each.otherwise for each in uses))
        read = {id(value) for name, value in self._variables if name not in only}
        return [each for _, each in self._variables if type(each) is list and id(each) not in read]

    def persistent_id(self, value: object) -> int | None:
        if id(value) in self._kept or (type(value) not in _PLAIN and self._is_shared(value)):
            self.shared.append(value)
            return len(self.shared) - 1
        return None

    def _is_shared(self, value: object) -> bool:
        if isinstance(value, _Globals | CellType):
            return False
        if isinstance(value, type | ModuleType | CodeType) or type(value) is object:
            return True
        if isinstance(value, np.ndarray):
            return value.nbytes > _LARGEST_COPIED_BYTES
        package = _package_of(value if isinstance(value, FunctionType) else type(value))
        foreign = package == "hfs_core" or (package not in self._homes and _is_library(package))
        if isinstance(value, FunctionType):
            return foreign
        if foreign and package not in _COPIED_LIBRARIES:
            return True
        try:
            # Text is the name of a single object, such as a function with `functools.cache`.
            return isinstance(value, np.ufunc) or isinstance(value.__reduce_ex__(4), str)
        except Exception:  # such as a file or a lock
            return True

    def reducer_override(self, value: object) -> object:  # type: ignore[override, unused-ignore]
        if isinstance(value, _Globals):
            return dict, (value.variables,)
        if isinstance(value, CellType):
            return CellType, (), _contents(value), None, None, _fill_cell
        if isinstance(value, FunctionType):
            return self._reduce_function(value)
        if _package_of(type(value)) not in _COPIED_LIBRARIES:
            self._variables += getattr(value, "__dict__", {}).items()
            members = (each for kind in type(value).__mro__ for each in vars(kind).items())
            # Only the constructor sets a log up.
            functions = (getattr(m, "fget", m) for name, m in members if name != "__init__")
            self._codes += [each.__code__ for each in functions if isinstance(each, FunctionType)]
        return NotImplemented

    def _reduce_function(self, function: FunctionType) -> object:
        code, variables, cells = function.__code__, function.__globals__, function.__closure__
        self._kept.add(id(variables))
        space = self._globals.setdefault(id(variables), _Globals(variables))
        used = {name: variables[name] for name in _uses(code).global_names if name in variables}
        self._codes.append(code)
        self._variables += used.items()
        for name, cell in zip(code.co_freevars, cells or (), strict=True):
            self._variables += [(name, each) for each in _contents(cell)]
        state = used, function.__defaults__, function.__kwdefaults__, vars(function)
        return FunctionType, (code, space, None, None, cells), state, None, None, _fill_function


def _contents(cell: CellType) -> list[object]:
    try:
        return [cell.cell_contents]
    except ValueError:  # It has no value yet.
        return []


def _fill_cell(cell: CellType, contents: list[object]) -> None:
    for each in contents:
        cell.cell_contents = each


_State = tuple[dict[str, object], tuple[object, ...] | None, dict[str, object], dict[str, object]]


def _fill_function(function: FunctionType, state: _State) -> None:
    used, function.__defaults__, function.__kwdefaults__, function.__dict__ = state
    function.__globals__.update(used)


class _Uses(NamedTuple):
    """The names in a function's code, and in that of the functions inside it."""

    global_names: frozenset[str]
    appended: frozenset[str]
    otherwise: frozenset[str]


@functools.lru_cache(maxsize=1024)
def _uses(code: CodeType) -> _Uses:
    loads = [(step, after) for step, after in _steps(code) if step.opname.startswith("LOAD_")]
    named = [(step, after) for step, after in loads if isinstance(step.argval, str)]
    return _Uses(
        frozenset(step.argval for step, _ in named if step.opname == "LOAD_GLOBAL"),
        frozenset(step.argval for step, after in named if after.argval == "append"),
        frozenset(step.argval for step, after in named if after.argval != "append"),
    )


def _steps(code: CodeType) -> Iterator[tuple[dis.Instruction, dis.Instruction]]:
    yield from itertools.pairwise(dis.get_instructions(code))
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _steps(each)


def _package_of(definition: object) -> str:
    return str(getattr(definition, "__module__", "")).partition(".")[0]


@functools.cache
def _is_library(package: str) -> bool:
    """Whether it comes with Python, or was installed into it."""
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return package != "__main__" and (installed or package in sys.stdlib_module_names)
