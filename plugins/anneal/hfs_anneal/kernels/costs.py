"""A numba type for a window's costs, one float in each lane, and what windows do with them."""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from hfs_numba.simd import LANES, vector

_I32, _FLOAT = ir.IntType(32), ir.FloatType()
_INTS, _FLOATS = ir.VectorType(_I32, LANES), ir.VectorType(_FLOAT, LANES)
_MANTISSA = 2**23


class _Costs(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("hfs_anneal.Costs")


@register_model(_Costs)
class _CostsModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Costs) -> None:
        super().__init__(manager, kind, _FLOATS)


_costs, _index = _Costs(), types.int64


def _emits(signature: Any, emit: Callable[..., Any]) -> Any:
    return signature, lambda _context, builder, _signature, values: emit(builder, *values)


def _splat(b: Any, scalar: Any) -> Any:
    one = b.insert_element(ir.VectorType(scalar.type, LANES)(ir.Undefined), scalar, _I32(0))
    return b.shuffle_vector(one, one, _INTS(None))


@intrinsic
def no_cost(_typing: Any) -> Any:
    return _emits(_costs(), lambda _b: _FLOATS(None))


@intrinsic
def add_exp(_typing: Any, costs: Any, x: Any, rate: Any) -> Any:
    """Add ``exp(x * rate)``, to within 6%, and between 2**-60 and 2**60 (Schraudolph, 1999).

    The power of two is written straight into a float's exponent and mantissa.
    """

    def emit(b: Any, costs: Any, x: Any, rate: Any) -> Any:
        power = b.fmul(
            b.sitofp(x, _FLOATS), _splat(b, b.fmul(rate, _FLOAT(_MANTISSA / math.log(2))))
        )
        for comparison, limit in ("<", 60.0 * _MANTISSA), (">", -60.0 * _MANTISSA):
            limits = _FLOATS([limit] * LANES)
            power = b.select(b.fcmp_ordered(comparison, power, limits), power, limits)
        bits = b.add(b.fptosi(power, _INTS), _INTS([127 * _MANTISSA] * LANES))
        return b.fadd(costs, b.bitcast(bits, _FLOATS))

    return _emits(_costs(_costs, vector, types.float32), emit)


@intrinsic
def cheapest(_typing: Any, costs: Any, noise: Any, first: Any, strength: Any) -> Any:
    """The lane with the lowest ``costs * (1 + strength * noise[first:])``, all being positive."""

    def emit(b: Any, costs: Any, noise: Any, first: Any, strength: Any) -> Any:
        draws = b.load(b.bitcast(b.gep(noise, [first]), _FLOATS.as_pointer()), align=4)
        shift = b.fmul(draws, _splat(b, strength))
        # Positive floats sort as their bits do, and the lane's number takes the lowest bits' place.
        bits = b.bitcast(b.fmul(costs, b.fadd(shift, _FLOATS([1.0] * LANES))), _INTS)
        keys = b.or_(b.and_(bits, _INTS([-LANES] * LANES)), _INTS(list(range(LANES))))
        name, kind = f"llvm.vector.reduce.smin.v{LANES}i32", ir.FunctionType(_I32, [_INTS])
        lowest = b.call(cgutils.get_or_insert_function(b.module, kind, name), [keys])
        return b.zext(b.and_(lowest, _I32(LANES - 1)), ir.IntType(64))

    return _emits(_index(_costs, types.CPointer(types.float32), _index, types.float32), emit)
