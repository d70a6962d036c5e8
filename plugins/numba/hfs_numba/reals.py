"""Vectors of `LANES` floats, for compiled code. Their cells are a pointer to float64."""

from collections.abc import Callable

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hfs_numba.emitting import Emitted
from hfs_numba.vector_type import FLOATS, mask, reals, vector

_CELLS, _INDEX = types.CPointer(types.float64), types.int64


def row_at(b: ir.IRBuilder, cells: ir.Value, first: ir.Value) -> ir.Value:
    return b.bitcast(b.gep(cells, [first]), FLOATS.as_pointer())


def _emitted(signature: object, emit: Callable[..., object]) -> Emitted:
    return signature, lambda _context, b, _signature, values: emit(b, *values)


@intrinsic
def load(_typing: object, _cells: object, _first: object) -> Emitted:
    return _emitted(reals(_CELLS, _INDEX), lambda b, *at: b.load(row_at(b, *at), align=8))


@intrinsic
def store(_typing: object, _cells: object, _first: object, _row: object) -> Emitted:
    def emit(b: ir.IRBuilder, cells: ir.Value, first: ir.Value, row: ir.Value) -> None:
        b.store(row, row_at(b, cells, first), align=8)

    return _emitted(types.void(_CELLS, _INDEX, reals), emit)


@intrinsic
def of(_typing: object, _whole: object) -> Emitted:
    return _emitted(reals(vector), lambda b, whole: b.sitofp(whole, FLOATS))


@intrinsic
def infinite(_typing: object) -> Emitted:
    return _emitted(reals(), lambda _b: FLOATS([float("inf")] * FLOATS.count))


@intrinsic
def add(_typing: object, _x: object, _y: object) -> Emitted:
    return _emitted(reals(reals, reals), lambda b, x, y: b.fadd(x, y))


@intrinsic
def divide(_typing: object, _x: object, _y: object) -> Emitted:
    return _emitted(reals(reals, reals), lambda b, x, y: b.fdiv(x, y))


@intrinsic
def less(_typing: object, _x: object, _y: object) -> Emitted:
    return _emitted(mask(reals, reals), lambda b, x, y: b.fcmp_ordered("<", x, y))


@intrinsic
def where(_typing: object, _condition: object, _x: object, _y: object) -> Emitted:
    return _emitted(reals(mask, reals, reals), lambda b, *values: b.select(*values))
