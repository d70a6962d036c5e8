"""Vectors of `LANES` 32-bit integers, for compiled code on any CPU. See docs/compiled.md.

An integer can stand wherever a vector can. *Cells* are a contiguous array of integers, or a pointer
to one. They are indexed as if flat, and no index is checked. ``>>`` keeps the sign, and a shift's
count is taken modulo 32. Masks combine with ``& | ^ ~``. In LLVM a `vector` is ``<16 x i32>``.
"""

from collections.abc import Callable
from typing import Any

from hfs_numba.availability import needing_numba

with needing_numba("be imported"):
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic

    from hfs_numba.emitting import Emitted
    from hfs_numba.jit import call, cpu_features
    from hfs_numba.layout import LANES
    from hfs_numba.vector_type import INTS, as_vector, is_operand, mask, vector

__all__ = [
    "LANES",
    "WINDOW",
    "all",
    "any",
    "gather",
    "gather_among",
    "lane_numbers",
    "load",
    "maximum",
    "minimum",
    "pick",
    "reorder",
    "scatter",
    "splat",
    "store",
    "vector",
    "where",
]

WINDOW = LANES // 2
"""How many neighbouring cells `pick` chooses among."""

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_WINDOW = ir.VectorType(_I32, WINDOW)
_index = types.int64
_MOST_PERMUTED = 512


@intrinsic
def splat(_typing: Any, value: Any) -> Any:
    """The same value in every lane."""
    return _of_operands(lambda _b, x: x, value)


@intrinsic
def lane_numbers(_typing: Any) -> Any:
    """0 in the first lane, 1 in the second, and so on."""
    return _of_operands(lambda _b: INTS(list(range(LANES))))


@intrinsic
def minimum(_typing: Any, x: Any, y: Any) -> Any:
    """The lower of the two values in each lane."""
    return _of_operands(lambda b, x, y: b.select(b.icmp_signed("<", x, y), x, y), x, y)


@intrinsic
def maximum(_typing: Any, x: Any, y: Any) -> Any:
    """The higher of the two values in each lane."""
    return _of_operands(lambda b, x, y: b.select(b.icmp_signed(">", x, y), x, y), x, y)


@intrinsic
def where(_typing: Any, condition: Any, x: Any, y: Any) -> Any:
    """``x`` in the lanes where the mask is true, and ``y`` in the others."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        x, y = (as_vector(context, b, signature.args[i], values[i]) for i in (1, 2))
        return b.select(values[0], x, y)

    return (vector(mask, x, y), generate) if is_operand(x) and is_operand(y) else None


@intrinsic
def any(_typing: Any, condition: Any) -> Any:
    """Whether the mask is true in some lane."""
    return _of_mask("!=", 0)


@intrinsic
def all(_typing: Any, condition: Any) -> Any:
    """Whether the mask is true in every lane."""
    return _of_mask("==", -1)


@intrinsic
def load(_typing: Any, cells: Any, first: Any) -> Any:
    """``cells[first : first + LANES]``."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        data = _data(context, b, cells, values[0])
        row = b.load(_at(b, data, values[1], _row_type(cells)), align=cells.dtype.bitwidth // 8)
        return _resized(b, row, INTS, cells.dtype.signed)

    return (vector(cells, _index), generate) if _are_cells(cells) else None


@intrinsic
def store(_typing: Any, cells: Any, first: Any, value: Any) -> Any:
    """``cells[first : first + LANES] = value``."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> None:
        row = _resized(b, as_vector(context, b, value, values[2]), _row_type(cells), signed=True)
        address = _at(b, _data(context, b, cells, values[0]), values[1], row.type)
        b.store(row, address, align=cells.dtype.bitwidth // 8)

    fits = _are_cells(cells) and is_operand(value)
    return (types.void(cells, _index, value), generate) if fits else None


@intrinsic
def gather(_typing: Any, cells: Any, indices: Any) -> Any:
    """``cells[indices]``."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        indexing = as_vector(context, b, indices, values[1])
        return _gathered(b, cells, _data(context, b, cells, values[0]), indexing)

    return (vector(cells, indices), generate) if _are_cells(cells) and is_operand(indices) else None


@intrinsic
def gather_among(
    _typing: object, cells: types.Type, first: object, count: object, places: object
) -> Emitted:
    """``cells[first + places]``, for places under ``count``. Among a few int32 cells, it is a
    faster `gather`. It may read ``2 * LANES`` cells past them, so the array needs that room.
    """

    def generate(context: object, b: ir.IRBuilder, _: object, values: list[ir.Value]) -> ir.Value:
        array, first, count, places = values
        data = b.gep(_data(context, b, cells, array), [first])
        if not _are_int32_cells(cells) or "+avx512f" not in cpu_features(context):
            return _gathered(b, cells, data, places)
        found = cgutils.alloca_once_value(b, INTS(None))
        with b.if_else(b.icmp_signed("<=", count, _I64(_MOST_PERMUTED))) as (few, many):
            with few, cgutils.for_range_slice(b, _I64(0), count, _I64(2 * LANES)) as (at, _):
                low, high = (_at(b, data, b.add(at, _I64(k)), INTS) for k in (0, LANES))
                operands = b.load(low, align=4), places, b.load(high, align=4)
                permuted = call(b, "llvm.x86.avx512.vpermi2var.d.512", INTS, *operands)
                reached = b.icmp_signed(">=", places, as_vector(context, b, _index, at))
                b.store(b.select(reached, permuted, b.load(found)), found)
            with many:
                b.store(_gathered(b, cells, data, places), found)
        return b.load(found)

    return (vector(cells, _index, _index, vector), generate) if _are_cells(cells) else None


@intrinsic
def scatter(_typing: Any, cells: Any, indices: Any, value: Any) -> Any:
    """``cells[indices] = value``. Of the lanes that have the same index, the last one wins."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> None:
        data = _data(context, b, cells, values[0])
        row = _resized(b, as_vector(context, b, value, values[2]), _row_type(cells), signed=True)
        for lane, address in _addresses(b, data, as_vector(context, b, indices, values[1])):
            b.store(b.extract_element(row, lane), address)

    fits = _are_cells(cells) and is_operand(indices) and is_operand(value)
    return (types.void(cells, indices, value), generate) if fits else None


@intrinsic
def pick(_typing: Any, cells: Any, first: Any, places: Any) -> Any:
    """``cells[first + places]``, for int32 cells and places under `WINDOW`: a faster `gather`."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        data, places = _data(context, b, cells, values[0]), values[2]
        window = b.load(_at(b, data, values[1], _WINDOW), align=4)
        halves = (_shuffled(b, places, places, range(at, at + WINDOW)) for at in (0, WINDOW))
        low, high = (_permuted(context, b, window, half) for half in halves)
        return _shuffled(b, low, high, range(LANES))

    return (vector(cells, _index, vector), generate) if _are_int32_cells(cells) else None


@intrinsic
def reorder(_typing: Any, cells: Any, first: Any, orders: Any, order: Any) -> Any:
    """Permute the `WINDOW` cells from ``first`` by the `WINDOW` places from ``orders[order]``."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> None:
        window = _at(b, _data(context, b, cells, values[0]), values[1], _WINDOW)
        places = _at(b, _data(context, b, orders, values[2]), values[3], _WINDOW)
        permuted = _permuted(context, b, b.load(window, align=4), b.load(places, align=4))
        b.store(permuted, window, align=4)

    fits = _are_int32_cells(cells) and _are_int32_cells(orders)
    return (types.void(cells, _index, orders, _index), generate) if fits else None


def _of_operands(emit: Callable[..., Any], *kinds: Any) -> Any:
    def generate(context: Any, b: Any, _signature: Any, values: Any) -> Any:
        return emit(b, *(as_vector(context, b, *each) for each in zip(kinds, values, strict=True)))

    return None if False in map(is_operand, kinds) else (vector(*kinds), generate)


def _of_mask(comparison: str, bits: int) -> Any:
    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
        word = ir.IntType(LANES)
        return b.icmp_signed(comparison, b.bitcast(values[0], word), word(bits))

    return types.boolean(mask), generate


def _are_cells(kind: Any) -> bool:
    flat = isinstance(kind, types.Array) and kind.layout == "C"
    return (flat or isinstance(kind, types.CPointer)) and isinstance(kind.dtype, types.Integer)


def _are_int32_cells(kind: Any) -> bool:
    return _are_cells(kind) and kind.dtype == types.int32


def _data(context: Any, b: Any, kind: Any, cells: Any) -> Any:
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, b, cells).data
    return cells


def _row_type(cells: Any) -> Any:
    return ir.VectorType(ir.IntType(cells.dtype.bitwidth), LANES)


def _resized(b: Any, row: Any, kind: Any, signed: bool) -> Any:
    if row.type.element.width > kind.element.width:
        return b.trunc(row, kind)
    return b.sext(row, kind) if signed else b.zext(row, kind)


def _at(b: Any, data: Any, first: Any, kind: Any) -> Any:
    return b.bitcast(b.gep(data, [first]), kind.as_pointer())


def _gathered(b: ir.IRBuilder, cells: types.Type, data: ir.Value, indices: ir.Value) -> ir.Value:
    row = _row_type(cells)(ir.Undefined)
    for lane, address in _addresses(b, data, indices):
        row = b.insert_element(row, b.load(address), lane)
    return _resized(b, row, INTS, cells.dtype.signed)


def _addresses(b: Any, data: Any, indices: Any) -> Any:
    for lane in map(_I32, range(LANES)):
        yield lane, b.gep(data, [b.zext(b.extract_element(indices, lane), _I64)])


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
