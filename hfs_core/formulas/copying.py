"""A copy of a user's function, and of its helpers, that calls other functions of arithmetic."""

import builtins
import dis
import functools
import sys
from collections.abc import Callable, Iterator, Mapping
from types import CellType, CodeType, FunctionType, ModuleType
from typing import NamedTuple, cast

_LIBRARIES = (sys.stdlib_module_names - {"__main__"}) | {"numpy", "numba"}
_KEEPING_STATE = {"STORE_GLOBAL", "STORE_ATTR", "DELETE_GLOBAL", "DELETE_ATTR", "IMPORT_NAME"}


class Copier:
    """``copy(function)`` calls the value of ``functions`` wherever the function calls its key.

    Attributes
    ----------
    keeps_state, catches_errors
        Whether any function that was copied does so.
    """

    def __init__(self, functions: Mapping[object, object]) -> None:
        self.keeps_state = self.catches_errors = False
        self._copies: dict[int, tuple[object, object]] = {
            id(key): (key, value) for key, value in functions.items()
        }

    def wrap(self, function: FunctionType) -> Callable[..., object]:
        """What the others call in the place of a copied function."""
        return function

    def other(self, value: object) -> object:
        """What stands for a value that is neither the user's function nor a module."""
        return value

    def copy(self, value: object) -> object:
        if id(value) not in self._copies:
            self._copies[id(value)] = value, self._new(value)
        return self._copies[id(value)][1]

    def _new(self, value: object) -> object:
        if isinstance(value, ModuleType):
            module = ModuleType(value.__name__)
            vars(module)["__getattr__"] = lambda name: self.copy(getattr(value, name))
            return module
        if isinstance(value, functools.partial):
            keywords = {key: self.copy(each) for key, each in value.keywords.items()}
            function, *arguments = map(self.copy, (value.func, *value.args))
            return functools.partial(cast(FunctionType, function), *arguments, **keywords)
        source = getattr(value, "py_func", value) if callable(value) else value  # of numba.njit
        package = str(getattr(source, "__module__", "")).partition(".")[0]
        if isinstance(source, FunctionType) and package not in _LIBRARIES:
            return self._function(value, source)
        return self.other(value)

    def _function(self, original: object, source: FunctionType) -> object:
        uses, names = _uses(source.__code__), {"__name__": source.__module__}
        self.keeps_state |= uses.keeps_state
        self.catches_errors |= uses.catches_errors
        cells = tuple(CellType() for _ in source.__closure__ or ())
        twin = FunctionType(source.__code__, names, None, None, cells)
        # It is noted before its helpers are copied, since it may call itself.
        self._copies[id(original)] = original, (wrapped := self.wrap(twin))
        for name in uses.global_names:
            for space in vars(builtins), source.__globals__:
                if name in space:
                    names[name] = space[name]
            if name in names:
                names[name] = self.copy(names[name])  # type: ignore[assignment]
        for cell, old in zip(cells, source.__closure__ or (), strict=True):
            cell.cell_contents = self.copy(old.cell_contents)
        twin.__defaults__ = tuple(map(self.copy, source.__defaults__ or ()))
        twin.__kwdefaults__ = {k: self.copy(v) for k, v in (source.__kwdefaults__ or {}).items()}
        return wrapped


class _Uses(NamedTuple):
    global_names: frozenset[str]
    keeps_state: bool
    catches_errors: bool


@functools.lru_cache(maxsize=1024)
def _uses(code: CodeType) -> _Uses:
    steps = list(_instructions(code))
    changed = {step.argval for step in steps if step.opname == "STORE_DEREF"}
    return _Uses(
        frozenset(step.argval for step in steps if step.opname == "LOAD_GLOBAL"),
        any(step.opname in _KEEPING_STATE for step in steps) or bool(changed & {*code.co_freevars}),
        any(step.opname == "PUSH_EXC_INFO" for step in steps),
    )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _instructions(each)
