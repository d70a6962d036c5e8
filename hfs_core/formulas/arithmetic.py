"""The arithmetic of an index. As in compiled code, 1 / 0 and log(0) are infinite, and no errors."""

import functools
import math
import operator
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

LARGEST_WHOLE = 2.0**62
"""Rounding stops here, so that it can take an infinite number too."""


def _never_raising(function: Callable[..., float], name: str) -> Callable[..., float]:
    def total(*values: float) -> float:
        try:
            return function(*values)
        except (ValueError, ArithmeticError):
            with np.errstate(all="ignore"):
                return float(getattr(np, name)(*values))

    return total


OF_MATH = ("sqrt", "log", "log2", "log10", "log1p", "exp", "tanh", "sin", "cos", "floor", "ceil")
_MAY_RAISE: dict[str, Callable[..., float]] = {
    "divide": operator.truediv,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "power": math.pow,
    "trunc": math.trunc,
    "rint": round,
    **{name: getattr(math, name) for name in OF_MATH},
}
OPERATIONS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "absolute": abs,
    "min": min,
    "max": max,
    "less": operator.lt,
    "less_equal": operator.le,
    "equal": operator.eq,
    "where": lambda condition, chosen, other: chosen if condition else other,
    **{name: _never_raising(function, name) for name, function in _MAY_RAISE.items()},
}
"""What each step of a formula does with floats. A comparison gives 1 or 0."""

Value: TypeAlias = "Number | float"


def _operator(name: str, swapped: bool = False) -> Callable[["Number", object], "Number"]:
    def method(self: "Number", other: object) -> "Number":
        if not isinstance(other, Number | int | float | np.number):
            return NotImplemented
        return apply(name, other, self) if swapped else apply(name, self, other)  # type: ignore[arg-type]

    return method


class Number:
    """Python's operators, as calls of `apply`."""

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _operator("floor_divide", True)
    __mod__, __rmod__ = _operator("remainder"), _operator("remainder", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __lt__, __gt__ = _operator("less"), _operator("less", True)
    __le__, __ge__ = _operator("less_equal"), _operator("less_equal", True)

    def __neg__(self) -> "Number":
        return self * -1.0

    def __pos__(self) -> "Number":
        return self

    def __abs__(self) -> "Number":
        return apply("absolute", self)

    def record(self, operation: str, values: tuple[Value, ...]) -> "Number":
        """For a number whose value is not known: note the step, and give its result."""
        raise NotImplementedError


class Real(Number, float):  # type: ignore[misc]
    """A float whose arithmetic never raises."""

    def __index__(self) -> int:
        return int(float(self)) if self.is_integer() else operator.index(float(self))  # type: ignore[arg-type]


def apply(operation: str, *values: Value) -> Number:
    if operation == "power" and isinstance(values[1], int | float) and values[1] == 2:
        operation, values = "multiply", (values[0], values[0])
    for each in values:
        if isinstance(each, Number) and not isinstance(each, Real):
            return each.record(operation, values)
    return Real(OPERATIONS[operation](*map(float, values)))  # type: ignore[arg-type]


def _rounded(operation: str, value: Value) -> Number:
    within = apply("max", apply("min", LARGEST_WHOLE, value), -LARGEST_WHOLE)
    return apply(operation, within) + 0.0  # A whole number has no -0.


def _log(value: Value, base: "Value | None" = None) -> Number:
    return apply("log", value) if base is None else apply("log", value) / apply("log", base)


def _extreme(name: str, *values: "Value | Iterable[Value]") -> Value:
    each = values[0] if len(values) == 1 else values
    return functools.reduce(functools.partial(apply, name), each)  # type: ignore[arg-type, return-value]


def _is_instance(value: object, kinds: type | tuple[type, ...]) -> bool:
    originals = {FUNCTIONS[int]: int, FUNCTIONS[float]: float}
    wanted = [originals.get(k, k) for k in (kinds if isinstance(kinds, tuple) else [kinds])]
    return isinstance(0.0 if isinstance(value, Number) else value, tuple(wanted))


FUNCTIONS: dict[object, Callable[..., Value]] = {
    **{getattr(math, name): functools.partial(apply, name) for name in OF_MATH},
    **dict.fromkeys((abs, math.fabs), functools.partial(apply, "absolute")),
    **dict.fromkeys((pow, math.pow), functools.partial(apply, "power")),
    **dict.fromkeys((int, math.trunc), functools.partial(_rounded, "trunc")),
    math.floor: functools.partial(_rounded, "floor"),
    math.ceil: functools.partial(_rounded, "ceil"),
    round: functools.partial(_rounded, "rint"),
    math.log: _log,
    math.isinf: lambda value: apply("equal", abs(value), math.inf),
    math.isnan: lambda value: 1 - apply("equal", value, value),
    math.isfinite: lambda value: apply("less", abs(value), math.inf),
    float: lambda value: value if isinstance(value, Number) else Real(value),
    isinstance: _is_instance,
    min: functools.partial(_extreme, "min"),
    max: functools.partial(_extreme, "max"),
}
"""What stands for Python's own functions."""
