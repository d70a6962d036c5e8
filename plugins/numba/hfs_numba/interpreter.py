"""Running the steps of a `Program` in compiled code."""

import math
from collections.abc import Callable

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hfs_core.toolkit import Floats, Ints
from hfs_numba.emitting import Emitted
from hfs_numba.jit import call, inlined, inner, pointer
from hfs_numba.layout import LANES
from hfs_numba.pointers import after
from hfs_numba.programs import (
    AT,
    BEGIN,
    CODES,
    END,
    FIRST,
    MOVES,
    ON_VECTORS,
    OPERATION,
    OUT,
    SECOND,
    STEP_FIELDS,
    STRIDE,
    THIRD,
    Program,
)
from hfs_numba.reals import row_at
from hfs_numba.rows import I64, switch_on
from hfs_numba.vector_type import FLOATS

CALLED = types.float64(types.CPointer(types.float64), types.int64)
"""Of a `Call`: from the first fact's cell, and the distance to the next, to the index."""

_ONE_AT_A_TIME = len(ON_VECTORS)
_LOG, _LOG2, _LOG10, _LOG1P = (CODES[name] for name in ("log", "log2", "log10", "log1p"))
_EXP, _TANH, _SIN, _COS = (CODES[name] for name in ("exp", "tanh", "sin", "cos"))
_POWER, _REMAINDER, _CALL = CODES["power"], CODES["remainder"], CODES["call"]


@inlined
def run_steps(program: Program, stage: Ints, first: int, size: int, live: int) -> None:
    """For ``size`` cells, which lie from ``first`` on in the columns. ``stage`` is its fields.

    Of those, the first so many of ``program.live`` matter.
    """
    cells = pointer(program.cells)
    for number in range(stage[BEGIN], stage[END]):
        step = after(pointer(program.steps), number * STEP_FIELDS)
        if step[OPERATION] < _ONE_AT_A_TIME:
            _on_vectors(step, cells, first, size)
        else:
            _one_at_a_time(step, cells, first, pointer(program.live), live)


@inlined
def cells_at(cells: Floats, place: Ints, first: int) -> Floats:
    return after(cells, place[AT] + (place[MOVES] & first))


@inner
def _one_at_a_time(step: Ints, cells: Floats, first: int, live: Ints, count: int) -> None:
    code, out = step[OPERATION], after(cells, step[OUT + AT])
    xs, ys = cells_at(cells, after(step, FIRST), first), cells_at(cells, after(step, SECOND), first)
    for number in range(count):
        cell = live[number]
        if code == _CALL:
            out[cell] = _call_at(step[SECOND + AT], after(xs, cell), step[SECOND + STRIDE])
        else:
            x = xs[cell if step[FIRST + STRIDE] else cell % LANES]
            out[cell] = _value(code, x, ys[cell if step[SECOND + STRIDE] else cell % LANES])


@inlined
def _value(code: int, x: float, y: float) -> float:
    if code == _LOG:
        return math.log(x)
    if code == _EXP:
        return math.exp(x)
    if code == _POWER:
        return math.pow(x, y)
    if code == _LOG2:
        return math.log2(x)
    if code == _LOG10:
        return math.log10(x)
    if code == _LOG1P:
        return math.log1p(x)
    if code == _TANH:
        return math.tanh(x)
    if code == _SIN:
        return math.sin(x)
    if code == _COS:
        return math.cos(x)
    return x % y if code == _REMAINDER else x // y


def _comparison(sign: str) -> Callable[..., ir.Value]:
    return lambda b, x, y, _: b.select(b.fcmp_ordered(sign, x, y), _ONES, FLOATS(None))


def _of_llvm(name: str) -> Callable[..., ir.Value]:
    return lambda b, x, *_: call(b, f"llvm.{name}.v{LANES}f64", FLOATS, x)


_ONES = FLOATS([1.0] * LANES)
_EMITTERS: dict[str, Callable[..., ir.Value]] = {
    "add": lambda b, x, y, _: b.fadd(x, y),
    "subtract": lambda b, x, y, _: b.fsub(x, y),
    "multiply": lambda b, x, y, _: b.fmul(x, y),
    "divide": lambda b, x, y, _: b.fdiv(x, y),
    "min": lambda b, x, y, _: b.select(b.fcmp_ordered("<", y, x), y, x),
    "max": lambda b, x, y, _: b.select(b.fcmp_ordered(">", y, x), y, x),
    "less": _comparison("<"),
    "less_equal": _comparison("<="),
    "equal": _comparison("=="),
    "where": lambda b, x, y, z: b.select(b.fcmp_unordered("!=", x, FLOATS(None)), y, z),
    "absolute": _of_llvm("fabs"),
    **{name: _of_llvm(name) for name in ("sqrt", "floor", "ceil", "trunc", "rint")},
}


@intrinsic
def _on_vectors(
    _typing: object, step: types.Type, cells: types.Type, _first: object, _size: object
) -> Emitted:
    def generate(_context: object, b: ir.IRBuilder, _: object, values: list[ir.Value]) -> None:
        step, cells, first, size = values

        def field(number: int) -> ir.Value:
            return b.load(b.gep(step, [I64(number)]))

        def emit(name: str) -> None:
            places = OUT, FIRST, SECOND, THIRD
            begins = [b.add(field(p + AT), b.and_(field(p + MOVES), first)) for p in places]
            begins[0], strides = field(OUT + AT), [field(p + STRIDE) for p in places]
            # With a stride of 0, the loop ends after one row. LLVM cannot count it, and so does not
            # unroll it, which would only slow a short queue down.
            end = b.add(begins[0], b.select(b.icmp_signed("==", strides[0], I64(0)), I64(0), size))
            before, loop, done = b.block, b.append_basic_block(), b.append_basic_block()
            b.branch(loop)
            b.position_at_end(loop)
            now = [b.phi(I64) for _ in places]
            operands = [b.load(row_at(b, cells, each), align=8) for each in now[1:]]
            b.store(_EMITTERS[name](b, *operands), row_at(b, cells, now[0]), align=8)
            following = list(map(b.add, now, strides))
            for each, begin, then in zip(now, begins, following, strict=True):
                each.add_incoming(begin, before)
                each.add_incoming(then, loop)
            b.cbranch(b.icmp_signed("<", following[0], end), loop, done)
            b.position_at_end(done)

        switch_on(b, field(OPERATION), dict(enumerate(ON_VECTORS)), ON_VECTORS[0], emit)

    return types.void(step, cells, types.int64, types.int64), generate


@intrinsic
def _call_at(_typing: object, _address: object, _cells: object, _stride: object) -> Emitted:
    def generate(_context: object, b: ir.IRBuilder, _: object, values: list[ir.Value]) -> ir.Value:
        kind = ir.FunctionType(ir.DoubleType(), [each.type for each in values[1:]])
        return b.call(b.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.float64(types.int64, *CALLED.args), generate
