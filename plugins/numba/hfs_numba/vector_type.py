"""Teaches numba the vector and the mask of `hfs_numba.simd`, and their operators."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from hfs_numba.layout import LANES

_I32 = ir.IntType(32)
INTS, FLOATS = ir.VectorType(_I32, LANES), ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):  # type: ignore[misc]
    llvm: Any

    def __init__(self) -> None:
        super().__init__(f"simd.{type(self).__name__}")


class Vector(_Lanes):
    llvm = INTS


class Mask(_Lanes):
    llvm = ir.VectorType(ir.IntType(1), LANES)


class Reals(_Lanes):
    llvm = FLOATS


@register_model(Reals)
@register_model(Vector)
@register_model(Mask)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, kind.llvm)


vector = Vector()
"""The numba type of a vector, for signatures."""
mask, reals = Mask(), Reals()


def is_operand(kind: Any) -> bool:
    return isinstance(kind, Vector | types.Integer)


def as_vector(context: Any, b: Any, kind: Any, value: Any) -> Any:
    """An integer goes into every lane."""
    if isinstance(kind, _Lanes):
        return value
    scalar = context.cast(b, value, kind, types.int32)
    one = b.insert_element(INTS(ir.Undefined), scalar, _I32(0))
    return b.shuffle_vector(one, one, INTS(None))


def _define(name: str, emit: Callable[..., Any], result: Any, *forms: tuple[Any, ...]) -> None:
    """Give the operator, and its form such as ``+=``, a meaning for operands of these classes."""

    def result_type(*kinds: Any) -> Any:
        return result if any(all(map(isinstance, kinds, form)) for form in forms) else None

    def generate(context: Any, b: Any, signature: Any, values: Any) -> Any:
        operands = zip(signature.args, values, strict=True)
        return emit(b, *(as_vector(context, b, *each) for each in operands))

    # Numba reads the number of operands from the function's parameters.
    typer = (lambda x: result_type(x)) if len(forms[0]) == 1 else (lambda x, y: result_type(x, y))
    for spelling in f"__{name}__", f"__i{name}__":
        if function := getattr(operator, spelling, None):
            type_callable(function)(lambda _context: typer)
            for form in forms:
                lower_builtin(function, *form)(generate)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda b, x, y: b.icmp_signed(sign, x, y)


def _shift(instruction: Callable[..., Any]) -> Callable[..., Any]:
    # LLVM leaves a longer shift undefined, and CPUs differ.
    return lambda b, x, count: instruction(b, x, b.and_(count, INTS([31] * LANES)))


def _define_operators() -> None:
    build = ir.IRBuilder
    pairs = (Vector, Vector), (Vector, types.Integer), (types.Integer, Vector)
    for name, emit in {"add": build.add, "sub": build.sub, "mul": build.mul}.items():
        _define(name, emit, vector, *pairs)
    for name, emit in {"lshift": build.shl, "rshift": build.ashr}.items():
        _define(name, _shift(emit), vector, *pairs)
    for name, emit in {"and": build.and_, "or": build.or_, "xor": build.xor}.items():
        _define(name, emit, vector, *pairs)
        _define(name, emit, mask, (Mask, Mask))
    signs = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
    for name, sign in signs.items():
        _define(name, _comparison(sign), mask, *pairs)
    _define("neg", lambda b, x: b.sub(INTS(None), x), vector, (Vector,))
    _define("invert", build.not_, vector, (Vector,))
    _define("invert", build.not_, mask, (Mask,))


_define_operators()


@type_callable(operator.getitem)
def _type_lane(_context: Any) -> Any:
    def typer(x: Any, lane: Any) -> Any:
        return types.int32 if isinstance(x, Vector) and isinstance(lane, types.Integer) else None

    return typer


@lower_builtin(operator.getitem, Vector, types.Integer)
def _read_lane(_context: Any, b: Any, _signature: Any, values: Any) -> Any:
    x, lane = values
    return b.extract_element(x, b.and_(lane, lane.type(LANES - 1)))
