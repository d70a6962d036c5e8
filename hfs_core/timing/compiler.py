"""How the engine's functions are run. They are in numba's subset of Python.

The core runs them as they are. A plugin can give a `Compiler` that compiles them.
"""

import functools
import types
from collections.abc import Callable, Mapping, MutableSequence
from typing import TypeAlias, TypeVar, cast

import numpy as np

from hfs_core.model.arrays import Ints

Record = TypeVar("Record")
State = TypeVar("State", bound=tuple[object, ...])
Function: TypeAlias = Callable[..., object]
"""A function in numba's subset of Python, compiled or not."""
Replacements: TypeAlias = Mapping[Function | str, Function | bool]
"""Functions for functions, and values for the switches of the core, which go by name."""
Bound: TypeAlias = Callable[[int, int], int]
"""A function with its state filled in. A state may hold one, which `call` then calls."""
UNBOUND = cast(Bound, 0)
"""In a state, it stands for a function that is never called."""


def call(bound: Bound, first: int, second: int) -> int:
    """Compiled, this is a call through an address. So the caller is compiled once for all."""
    return bound(first, second)


class Compiler:
    """This one compiles nothing."""

    def records(self, kind: type[Record], count: int, **columns: Ints) -> MutableSequence[Record]:
        """Objects whose fields are whole numbers: those of the columns, or else 0.

        Compiled code can neither take their ``len`` nor count from their end.
        """
        records = [kind() for _ in range(count)]
        self.write(records, np.arange(count), **columns)
        return records

    def write(self, records: MutableSequence[Record], rows: Ints, **columns: Ints) -> None:
        for name, column in columns.items():
            for row, value in zip(rows.tolist(), column.tolist(), strict=True):
                setattr(records[row], name, value)

    def read(self, records: MutableSequence[Record], rows: Ints, name: str) -> Ints:
        return np.array([getattr(records[row], name) for row in rows.tolist()], np.int64)

    def bind(
        self,
        function: Callable[[State, int, int], int],
        state: State,
        replacements: Replacements | None = None,
    ) -> Bound:
        """The function for this state, which is a named tuple. Its arrays stay shared.

        Wherever the function or its helpers call a key of ``replacements``, they call its value.
        """
        own = rewritten(function, replacements, lambda each: each) if replacements else function
        return functools.partial(own, _with_views(state))  # type: ignore[return-value]


def _with_views(state: State) -> State:
    """A memoryview gives Python's own numbers, which are several times as fast as NumPy's."""
    fields = []
    for each in state:
        if hasattr(each, "_fields"):
            each = _with_views(each)  # type: ignore[type-var]
        fields.append(memoryview(each) if isinstance(each, np.ndarray) else each)  # type: ignore[arg-type]
    return type(state)(*fields)  # type: ignore[arg-type]


def rewritten(
    function: Function,
    replacements: Replacements,
    wrap: Callable[[types.FunctionType], Function],
) -> Function:
    """A wrapped copy that calls wrapped copies of its helpers, or of their replacements."""
    copies: dict[Function, Function] = {}

    def copy(value: object) -> object:
        if not isinstance(value, types.FunctionType):
            return value
        if value in replacements:
            return copy(replacements[value])
        if value.__module__.partition(".")[0] in ("numba", "numpy"):
            return value
        if value not in copies:
            names, closure = dict(value.__globals__), value.__closure__ or ()
            cells = tuple(types.CellType(copy(each.cell_contents)) for each in closure)
            twin = types.FunctionType(value.__code__, names, None, value.__defaults__, cells)
            copies[value] = wrap(twin)
            is_ours = value.__module__.startswith("hfs_core.")
            for name in names.keys() & value.__code__.co_names:
                is_switch = is_ours and name in replacements
                names[name] = replacements[name] if is_switch else copy(names[name])
        return copies[value]

    return copy(function)  # type: ignore[return-value]
