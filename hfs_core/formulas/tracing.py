"""From an index in Python to its `Formula`: the function is called with unknown numbers.

Each way through its ``if``s is followed. It is only given what cannot change between two calls, so
a function that keeps state or draws random numbers has no formula.
"""

import contextlib
import math
import operator
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from hfs_core.formulas.arithmetic import FUNCTIONS, Real, Value, apply
from hfs_core.formulas.copying import Copier
from hfs_core.formulas.formula import Formula, Recording, Term

Subject = TypeVar("Subject")

_MOST_WAYS, _MOST_STEPS = 200, 1_000
_HARMLESS = {
    *(len, range, sum, zip, enumerate, reversed, sorted, map, all, any, bool, tuple, list, str),
    *(
        getattr,
        np.float64,
        math.prod,
        operator.add,
        operator.sub,
        operator.mul,
        operator.truediv,
        operator.neg,
    ),
    *(operator.abs, operator.pow, operator.lt, operator.le, operator.gt, operator.ge),
}


def traced(
    index: Callable[[Subject], float],
    make: Callable[[Iterable[float]], Subject],
    facts: Iterable[str],
) -> Formula | None:
    """None if no formula does what the index does. ``make`` gives its argument from the facts."""
    if isinstance(index, Formula):
        return index
    copier, recording = _PureCopier(), Recording(_MOST_STEPS)
    ways = iter(range(_MOST_WAYS))

    def follow(answers: dict[int, bool]) -> Value:
        """The result wherever these answers hold."""
        next(ways)
        recording.answers = taken = dict(answers)
        result: Value = function(unknown)  # type: ignore[operator]
        while len(taken) > len(answers):
            condition, _ = taken.popitem()
            other = follow(taken | {condition: False})
            result = apply("where", Term(recording, condition), result, other)
        return result

    try:
        function, unknown = copier.copy(index), make(map(recording.fact, facts))  # type: ignore[arg-type]
        formula = recording.formula(follow({}))
    except Exception:
        return None
    return formula if copier.is_pure() else None


def value_of(
    index: Callable[[Subject], float],
    make: Callable[[Iterable[float]], Subject],
    values: Iterable[float],
) -> float:
    """The index in Python, with the arithmetic of compiled code."""
    # Python raises, or gives a complex number, where compiled code gives inf or nan.
    with contextlib.suppress(ValueError, ArithmeticError, TypeError):
        return float(index(make(map(float, values))))
    try:
        return float(index(make(map(Real, values))))
    except (ValueError, ArithmeticError, TypeError):
        with contextlib.suppress(Exception):
            return float(Copier(FUNCTIONS).copy(index)(make(map(Real, values))))  # type: ignore[operator]
        raise


class _PureCopier(Copier):
    def __init__(self) -> None:
        super().__init__(FUNCTIONS)
        self._containers: list[tuple[Iterable[object], list[object]]] = []

    def other(self, value: object) -> object:
        if value is None or isinstance(value, int | float | str | np.number | np.ufunc):
            return value
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            return np.broadcast_to(value, value.shape)  # It cannot be written to.
        if isinstance(value, tuple):
            return tuple.__new__(type(value), map(self.copy, value))
        if type(value) is list:
            self._containers.append((items := list(map(self.copy, value)), items.copy()))
            return items
        if type(value) is dict:
            table = {key: self.copy(each) for key, each in value.items()}
            self._containers.append((table.values(), [*table.values()]))
            return table
        if value in _HARMLESS:
            return value
        raise TypeError("it may keep state")

    def is_pure(self) -> bool:
        changed = any([*map(id, now)] != [*map(id, then)] for now, then in self._containers)
        return not (changed or self.keeps_state or self.catches_errors)
