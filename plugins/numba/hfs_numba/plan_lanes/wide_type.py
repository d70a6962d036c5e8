"""A numba type for one number in each lane: 32- or 64-bit integers.

`hfs_numba.simd` has only 32 bits, which a shop's times can pass. Also, the functions here take
plain numbers too, so one piece of code serves for one plan and for `LANES` plans.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from hfs_numba.layout import LANES

_I32 = ir.IntType(32)
# These exist only in compiled code, where mypy cannot follow.
Lanes: TypeAlias = Any
Cells: TypeAlias = Any


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"hfs_numba.Lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        cell = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(cell, LANES))


_MASK, _index = _Lanes(types.boolean), types.int64


def _common(*kinds: Any) -> Any:
    """A number takes the type of the lanes that it meets."""
    return next((kind for kind in kinds if isinstance(kind, _Lanes)), types.int64)


def _cast(context: Any, b: Any, value: Any, kind: Any, wanted: Any) -> Any:
    if isinstance(kind, _Lanes):
        if kind == wanted:
            return value
        resize = b.sext if wanted.dtype.bitwidth > kind.dtype.bitwidth else b.trunc
        return resize(value, context.get_value_type(wanted))
    if not isinstance(wanted, _Lanes):
        return context.cast(b, value, kind, wanted)
    cell = context.cast(b, value, kind, wanted.dtype)
    one = b.insert_element(context.get_value_type(wanted)(ir.Undefined), cell, _I32(0))
    return b.shuffle_vector(one, one, ir.VectorType(_I32, LANES)(None))


def _on_pair(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Generates code for a function whose last two arguments are brought to one type."""

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        kinds = signature.args[-2:]
        pair = zip(values[-2:], kinds, strict=True)
        return emit(b, *values[:-2], *(_cast(context, b, *each, _common(*kinds)) for each in pair))

    return generate


def _define(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    def typer(x: Any, y: Any) -> Any:
        kind = _common(x, y)
        fits = all(each == kind or isinstance(each, types.Number) for each in (x, y))
        return (result or kind) if fits and isinstance(kind, _Lanes) else None

    type_callable(function)(lambda _context: typer)
    for form in (_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes):
        lower_builtin(function, *form)(_on_pair(emit))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda b, x, y: b.icmp_signed(sign, x, y)


def _define_operators() -> None:
    for name in "add", "sub", "mul", "and_", "or_":
        _define(getattr(operator, name), getattr(ir.IRBuilder, name))
    signs = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
    for name, sign in signs.items():
        _define(getattr(operator, name), _comparison(sign), _MASK)


_define_operators()


@intrinsic
def like(_typing: Any, model: Any, value: Any) -> Any:
    """A number in every lane, or other lanes, with the model's type."""
    return _common(model)(model, value), _on_pair(lambda _b, _model, value: value)


@intrinsic
def larger(_typing: Any, x: Any, y: Any) -> Any:
    return _common(x, y)(x, y), _on_pair(lambda b, x, y: b.select(b.icmp_signed(">", x, y), x, y))


@intrinsic
def smaller(_typing: Any, x: Any, y: Any) -> Any:
    return _common(x, y)(x, y), _on_pair(lambda b, x, y: b.select(b.icmp_signed("<", x, y), x, y))


@intrinsic
def where(_typing: Any, mask: Any, x: Any, y: Any) -> Any:
    return _common(x, y)(mask, x, y), _on_pair(lambda b, mask, x, y: b.select(mask, x, y))


@intrinsic
def some(_typing: Any, mask: Any) -> Any:
    return types.boolean(mask), _bits_test("!=", 0)


@intrinsic
def every(_typing: Any, mask: Any) -> Any:
    return types.boolean(mask), _bits_test("==", -1)


def _bits_test(sign: str, bits: int) -> Callable[..., Any]:
    def generate(_context: Any, b: Any, signature: Any, values: Any) -> Any:
        if signature.args[0] != _MASK:
            return values[0]
        word = ir.IntType(LANES)
        return b.icmp_signed(sign, b.bitcast(values[0], word), word(bits))

    return generate


@intrinsic
def lowest(_typing: Any, x: Any) -> Any:
    def generate(context: Any, b: Any, _signature: Any, values: Any) -> Any:
        if not isinstance(x, _Lanes):
            return values[0]
        kind = ir.FunctionType(values[0].type.element, [values[0].type])
        name = f"llvm.vector.reduce.smin.v{LANES}i{x.dtype.bitwidth}"
        least = b.call(cgutils.get_or_insert_function(b.module, kind, name), values)
        return context.cast(b, least, x.dtype, _index)

    return _index(x), generate


@intrinsic
def width(_typing: Any, x: Any) -> Any:
    return _index(x), lambda context, *_: context.get_constant(_index, LANES if _wide(x) else 1)


@intrinsic
def in_lane(_typing: Any, x: Any, lane: Any) -> Any:
    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
        return b.extract_element(*values) if _wide(x) else values[0]

    return (x.dtype if _wide(x) else x)(x, _index), generate


@intrinsic
def with_lane(_typing: Any, x: Any, lane: Any, value: Any) -> Any:
    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
        return b.insert_element(values[0], values[2], values[1]) if _wide(x) else values[2]

    return x(x, _index, x.dtype if _wide(x) else x), generate


def _wide(kind: Any) -> bool:
    return isinstance(kind, _Lanes)


@intrinsic
def load(_typing: Any, cells: Any, row: Any) -> Any:
    """A row of `LANES` cells, from a pointer."""

    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
        return b.load(_row(b, *values), align=4)

    return _Lanes(cells.dtype)(cells, _index), generate


@intrinsic
def store(_typing: Any, cells: Any, row: Any, x: Any) -> Any:
    def generate(context: Any, b: Any, _signature: Any, values: Any) -> None:
        filled = _cast(context, b, values[2], x, _Lanes(cells.dtype))
        b.store(filled, _row(b, *values[:2]), align=4)

    return types.void(cells, _index, x), generate


def _row(b: Any, cells: Any, row: Any) -> Any:
    return b.gep(b.bitcast(cells, ir.VectorType(cells.type.pointee, LANES).as_pointer()), [row])


@intrinsic
def gather(_typing: Any, cells: Any, first: Any, indices: Any) -> Any:
    """``cells[first + indices]``, from a pointer to cells of the indices' type."""

    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
        cells, row = b.gep(values[0], [values[1]]), values[2].type(ir.Undefined)
        for lane in map(_I32, range(LANES)):
            index = b.zext(b.extract_element(values[2], lane), ir.IntType(64))
            row = b.insert_element(row, b.load(b.gep(cells, [index])), lane)
        return row

    return (indices(cells, _index, indices), generate) if cells.dtype == indices.dtype else None


@intrinsic
def scatter(_typing: Any, cells: Any, indices: Any, x: Any) -> Any:
    def generate(_context: Any, b: Any, _signature: Any, values: Any) -> None:
        for lane in map(_I32, range(LANES)):
            index = b.zext(b.extract_element(values[1], lane), ir.IntType(64))
            b.store(b.extract_element(values[2], lane), b.gep(values[0], [index]))

    return types.void(cells, indices, x), generate


@intrinsic
def numbered(_typing: Any, model: Any) -> Any:
    """Each lane's number, with the model's type."""
    return model(model), lambda _context, _b, _, values: values[0].type(list(range(LANES)))
