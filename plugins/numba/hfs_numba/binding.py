"""Compiling a function of the engine for one state, so that it can be called through an address.

A state is nested tuples of arrays and numbers. It is written into one array of *cells*, after the
address of the code. So a caller needs only the cells' address, and is compiled once for all states.
"""

import struct
import types
from collections.abc import Callable, MutableSequence
from typing import TypeAlias, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from hfs_core.engine import Compiler, Function, Replacements, call, rewritten
from hfs_core.toolkit import Ints
from hfs_numba.emitting import Emitted
from hfs_numba.fingerprints import fingerprint
from hfs_numba.jit import compiled, inlined, ready

Record = TypeVar("Record")
State = TypeVar("State", bound=tuple[object, ...])
Layout: TypeAlias = "type | tuple[np.dtype[np.generic], int] | tuple[type, tuple[Layout, ...]]"
"""Of a number, of an array with so many dimensions, or of a tuple."""

_I64, _WHOLE = ir.IntType(64), numba.types.int64
_kernels: dict[tuple[Function, str, Layout], tuple[Callable[[int, int, int], int], int]] = {}


class Binding:
    """A compiled function with its state. Compiled code gets it as ``address``, for `call_at`."""

    def __init__(
        self,
        function: Function,
        state: tuple[object, ...],
        replacements: Replacements,
    ) -> None:
        cells: list[int] = []
        self._kept: list[object] = []
        layout = self._write(state, cells)
        key = function, fingerprint(*replacements.values()) + repr([*replacements]), layout
        if key not in _kernels:
            _kernels[key] = _compile(function, replacements, layout)
        self._kernel, code = _kernels[key]
        self._cells = np.array([code, *cells], np.int64)
        self.address: int = self._cells.ctypes.data

    def __call__(self, first: int, second: int) -> int:
        return self._kernel(self.address, first, second)

    def _write(self, value: object, cells: list[int]) -> Layout:
        if isinstance(value, tuple):
            return type(value), tuple(self._write(each, cells) for each in value)
        if isinstance(value, np.ndarray):
            self._kept.append(array := np.ascontiguousarray(value))
            cells += [array.ctypes.data, *array.shape]
            return np.dtype(
                (np.void, array.dtype)
            ) if array.dtype.names else array.dtype, array.ndim
        if isinstance(value, Binding):
            self._kept.append(value)
            value = value.address
        if isinstance(value, float | np.floating):
            cells += struct.unpack("q", struct.pack("d", value))
            return float
        if not isinstance(value, int | np.integer | np.bool_):
            raise TypeError(f"tables hold arrays, numbers and tuples, not {type(value).__name__}")
        cells.append(int(value))
        return int


class NumbaCompiler(Compiler):
    def records(self, kind: type[Record], count: int, **columns: Ints) -> MutableSequence[Record]:
        names = [
            name for each in kind.__mro__[::-1] for name in getattr(each, "__annotations__", ())
        ]
        records = np.zeros(count, np.dtype([(name, np.int64) for name in names], align=True))
        for name, column in columns.items():
            records[name] = column
        return records.view(np.recarray)  # type: ignore[return-value]

    def write(self, records: MutableSequence[Record], rows: Ints, **columns: Ints) -> None:
        for name, column in columns.items():
            np.asarray(records)[name][rows] = column

    def read(self, records: MutableSequence[Record], rows: Ints, name: str) -> Ints:
        return np.asarray(records)[name][rows]

    def bind(
        self,
        function: Callable[[State, int, int], int],
        state: State,
        replacements: Replacements | None = None,
    ) -> Binding:
        return Binding(function, state, replacements or {})


@intrinsic
def call_at(_typing: object, _address: object, _first: object, _second: object) -> Emitted:
    """Call a `Binding`. An error that it raises goes on to the caller."""

    def generate(
        context: BaseContext, b: ir.IRBuilder, _: object, values: list[ir.Value]
    ) -> ir.Value:
        calling, kinds = context.call_conv, [_WHOLE] * 3
        code = b.load(b.inttoptr(values[0], _I64.as_pointer()))
        callee = b.inttoptr(code, calling.get_function_type(_WHOLE, kinds).as_pointer())
        status, result = calling.call_function(b, callee, _WHOLE, kinds, values)
        with cgutils.if_unlikely(b, status.is_error):
            calling.return_status_propagate(b, status)
        return result

    return _WHOLE(_WHOLE, _WHOLE, _WHOLE), generate


def _compile(
    function: Function, replacements: Replacements, layout: Layout
) -> tuple[Callable[[int, int, int], int], int]:
    """The kernel, and the address of its code."""

    def wrap(each: types.FunctionType) -> Function:
        return inlined(each)

    body = rewritten(function, {call: call_at, **replacements}, wrap)

    @intrinsic
    def read_state(_typing: object, _address: object) -> Emitted:
        def generate(
            context: BaseContext, b: ir.IRBuilder, _: object, values: list[ir.Value]
        ) -> ir.Value:
            return _Reader(context, b, values[0]).read(_type_of(layout))

        return _type_of(layout)(_WHOLE), generate

    def kernel(address: int, first: int, second: int) -> object:
        return body(read_state(address), first, second)

    kernel.__name__ = kernel.__qualname__ = function.__name__
    dispatcher = compiled(kernel, nogil=True)
    entry = ready(dispatcher, 0, 0, 0)
    (result,) = dispatcher.overloads.values()
    return entry, result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def _type_of(layout: Layout) -> numba.types.Type:
    if isinstance(layout, type):
        return numba.types.float64 if layout is float else _WHOLE
    kind, parts = layout
    if isinstance(parts, int):
        return numba.types.Array(numba.from_dtype(kind), parts, "C")
    return numba.types.BaseTuple.from_types([*map(_type_of, parts)], kind)


class _Reader:
    """Emits the code that reads a state from its cells."""

    def __init__(self, context: BaseContext, builder: ir.IRBuilder, address: ir.Value) -> None:
        self._context, self._builder = context, builder
        self._cell = builder.inttoptr(address, _I64.as_pointer())

    def read(self, kind: numba.types.Type) -> ir.Value:
        context, b = self._context, self._builder
        if isinstance(kind, numba.types.BaseTuple):
            return context.make_tuple(b, kind, [self.read(each) for each in kind])
        if not isinstance(kind, numba.types.Array):
            return b.bitcast(self._next(), context.get_value_type(kind))
        array = context.make_array(kind)(context, b)
        data, shape = (
            b.inttoptr(self._next(), array.data.type),
            [self._next() for _ in range(kind.ndim)],
        )
        strides = [_I64(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
        for length in shape[:0:-1]:
            strides.insert(0, b.mul(strides[0], length))
        if isinstance(kind.dtype, numba.types.Record):
            # A negative index counts from the length. With none, that test is compiled away.
            shape = [_I64(0)]
        populate_array(array, data, shape, strides, strides[-1], None)
        return array._getvalue()

    def _next(self) -> ir.Value:
        self._cell = self._builder.gep(self._cell, [_I64(1)])
        return self._builder.load(self._cell)
