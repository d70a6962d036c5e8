"""Compiling an index that is no formula, as when it looks a job up in a table."""

import contextlib
import math
from collections import namedtuple
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import cast

import numba
import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from hfs_core.engine import LARGEST_WHOLE, Copier
from hfs_core.toolkit import Floats
from hfs_numba.cache import find_extensions
from hfs_numba.fingerprints import fingerprint
from hfs_numba.interpreter import CALLED
from hfs_numba.programs import Call

# By fingerprint. None is ever dropped, since a decoder may still hold its address.
_compiled: dict[str, tuple[Call, object] | None] = {}


def call_of(index: Callable[..., float], facts: tuple[str, ...]) -> Call | None:
    """None if numba cannot compile it."""
    if (key := fingerprint(index, facts)) not in _compiled:
        _compiled[key] = None
        find_extensions()
        with contextlib.suppress(Exception):
            _compiled[key] = _compile(index, facts)
    return (found := _compiled[key]) and found[0]


def _whole(rounding: Callable[[float], int]) -> object:
    """As in a formula, an infinite number can be rounded."""
    return numba.njit(lambda value: rounding(max(min(LARGEST_WHOLE, value), -LARGEST_WHOLE)))


class _Jitting(Copier):
    def wrap(self, function: FunctionType) -> Callable[..., object]:
        return numba.njit(function, error_model="numpy")

    def copy(self, value: object) -> object:
        # Numba knows some of NumPy's functions only through the module itself.
        is_numpy = isinstance(value, ModuleType) and value.__name__.startswith("numpy")
        return value if is_numpy else super().copy(value)


def _compile(index: Callable[..., float], facts: tuple[str, ...]) -> tuple[Call, object] | None:
    rounded: dict[object, object] = {
        each: _whole(each) for each in (int, math.floor, math.ceil, math.trunc)
    }
    subject, count = namedtuple("subject", facts), len(facts)

    def value(cells: Floats, stride: int) -> float:
        column = numba.carray(cells, (count, stride), np.float64)[:, 0]
        return jitted(subject(*to_fixed_tuple(column, count)))

    # The second try is for code that uses one of those as a type, or in another way.
    for copier in _Jitting(rounded), _Jitting({}):
        jitted = cast(Callable[..., float], copier.copy(index))
        with contextlib.suppress(numba.TypingError):
            compiled = numba.cfunc(CALLED, error_model="numpy")(value)
            # An error could not get out of the compiled code, and none would be caught in it.
            if not (copier.catches_errors or "numba_do_raise" in compiled.inspect_llvm()):
                return Call(compiled.address, facts), compiled
            break
    return None
