"""A numba type for `LANES` numbers in SIMD registers, and the few operations that windows need."""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from hfs_numba.jit import call, cpu_features
from hfs_numba.layout import LANES

WINDOW = LANES // 2
"""How many neighbouring cells of an array `pick` chooses among."""

_I32, _FLOAT = ir.IntType(32), ir.FloatType()
_INTS, _FLOATS = ir.VectorType(_I32, LANES), ir.VectorType(_FLOAT, LANES)
_WINDOW = ir.VectorType(_I32, WINDOW)
_MANTISSA = 2**23


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, llvm: Any) -> None:
        super().__init__(f"hfs_anneal.Vector{llvm.element}")
        self.llvm = llvm


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


_ints, _floats = _Vector(_INTS), _Vector(_FLOATS)
_cells, _index = types.CPointer(types.int32), types.int64


def _emits(signature: Any, emit: Callable[..., Any]) -> Any:
    return signature, lambda _context, builder, _signature, values: emit(builder, *values)


def _at(b: Any, cells: Any, first: Any, kind: Any) -> Any:
    return b.bitcast(b.gep(cells, [first]), kind.as_pointer())


def _splat(b: Any, scalar: Any) -> Any:
    one = b.insert_element(ir.VectorType(scalar.type, LANES)(ir.Undefined), scalar, _I32(0))
    return b.shuffle_vector(one, one, _INTS(None))


def _permuted(context: Any, b: Any, window: Any, places: Any) -> Any:
    if "+avx2" in cpu_features(context):
        return call(b, "llvm.x86.avx2.permd", _WINDOW, window, places)
    result = _WINDOW(ir.Undefined)
    for lane in map(_I32, range(WINDOW)):
        value = b.extract_element(window, b.extract_element(places, lane))
        result = b.insert_element(result, value, lane)
    return result


def _shuffled(b: Any, low: Any, high: Any, lanes: range) -> Any:
    return b.shuffle_vector(low, high, ir.VectorType(_I32, len(lanes))(list(lanes)))


@intrinsic
def splat(_typing: Any, value: Any) -> Any:
    return _emits(_ints(_index), lambda b, value: _splat(b, b.trunc(value, _I32)))


@intrinsic
def load(_typing: Any, cells: Any, first: Any) -> Any:
    def emit(b: Any, cells: Any, first: Any) -> Any:
        return b.load(_at(b, cells, first, _INTS), align=4)

    return _emits(_ints(_cells, _index), emit)


@intrinsic
def store(_typing: Any, cells: Any, first: Any, vector: Any) -> Any:
    def emit(b: Any, cells: Any, first: Any, vector: Any) -> None:
        b.store(vector, _at(b, cells, first, _INTS), align=4)

    return _emits(types.void(_cells, _index, _ints), emit)


@intrinsic
def pick(_typing: Any, cells: Any, first: Any, places: Any) -> Any:
    """``cells[first + places]``, for places under `WINDOW`."""

    def generate(context: Any, b: Any, _signature: Any, values: Any) -> Any:
        cells, first, places = values
        window = b.load(_at(b, cells, first, _WINDOW), align=4)
        halves = (_shuffled(b, places, places, range(at, at + WINDOW)) for at in (0, WINDOW))
        low, high = (_permuted(context, b, window, half) for half in halves)
        return _shuffled(b, low, high, range(LANES))

    return _ints(_cells, _index, _ints), generate


@intrinsic
def reorder(_typing: Any, cells: Any, first: Any, orders: Any, order: Any) -> Any:
    """Permute the `WINDOW` cells from ``first`` by the `WINDOW` places from ``orders[order]``."""

    def generate(context: Any, b: Any, _signature: Any, values: Any) -> None:
        cells, first, orders, order = values
        window, places = _at(b, cells, first, _WINDOW), _at(b, orders, order, _WINDOW)
        permuted = _permuted(context, b, b.load(window, align=4), b.load(places, align=4))
        b.store(permuted, window, align=4)

    return types.void(_cells, _index, _cells, _index), generate


@intrinsic
def add(_typing: Any, x: Any, y: Any) -> Any:
    return _emits(x(x, x), lambda b, *pair: (b.add if x is _ints else b.fadd)(*pair))


@intrinsic
def lower(_typing: Any, x: Any, y: Any) -> Any:
    return _emits(_ints(_ints, _ints), lambda b, x, y: b.select(b.icmp_signed("<", x, y), x, y))


@intrinsic
def higher(_typing: Any, x: Any, y: Any) -> Any:
    return _emits(_ints(_ints, _ints), lambda b, x, y: b.select(b.icmp_signed(">", x, y), x, y))


@intrinsic
def no_cost(_typing: Any) -> Any:
    return _emits(_floats(), lambda _b: _FLOATS(None))


@intrinsic
def rough_exp(_typing: Any, x: Any, rate: Any) -> Any:
    """``exp(x * rate)`` to within 6%, and between 2**-60 and 2**60 (Schraudolph, 1999).

    The power of two is written straight into a float's exponent and mantissa.
    """

    def emit(b: Any, x: Any, rate: Any) -> Any:
        power = b.fmul(
            b.sitofp(x, _FLOATS), _splat(b, b.fmul(rate, _FLOAT(_MANTISSA / math.log(2))))
        )
        for comparison, limit in ("<", 60.0 * _MANTISSA), (">", -60.0 * _MANTISSA):
            limits = _FLOATS([limit] * LANES)
            power = b.select(b.fcmp_ordered(comparison, power, limits), power, limits)
        return b.bitcast(b.add(b.fptosi(power, _INTS), _INTS([127 * _MANTISSA] * LANES)), _FLOATS)

    return _emits(_floats(_ints, types.float32), emit)


@intrinsic
def cheapest(_typing: Any, costs: Any, noise: Any, first: Any, strength: Any) -> Any:
    """The lane with the lowest ``costs * (1 + strength * noise[first:])``, all being positive."""

    def emit(b: Any, costs: Any, noise: Any, first: Any, strength: Any) -> Any:
        shift = b.fmul(b.load(_at(b, noise, first, _FLOATS), align=4), _splat(b, strength))
        # Positive floats sort as their bits do, and the lane's number takes the lowest bits' place.
        bits = b.bitcast(b.fmul(costs, b.fadd(shift, _FLOATS([1.0] * LANES))), _INTS)
        keys = b.or_(b.and_(bits, _INTS([-LANES] * LANES)), _INTS(list(range(LANES))))
        lowest = call(b, f"llvm.vector.reduce.smin.v{LANES}i32", _I32, keys)
        return b.zext(b.and_(lowest, _I32(LANES - 1)), ir.IntType(64))

    return _emits(_index(_floats, types.CPointer(types.float32), _index, types.float32), emit)
