"""Pointers in the place of slices and small arrays: they compile and run faster."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hfs_numba.layout import LANES
from hfs_numba.rows import I64


@intrinsic
def after(_typing: Any, cells: Any, count: Any) -> Any:
    """The pointer, moved on by so many cells."""
    return cells(cells, types.int64), lambda _c, b, _s, values: b.gep(values[0], [values[1]])


@intrinsic
def stack_cells(_typing: Any) -> Any:
    """Room for twice `LANES` int64 values, until the function returns."""
    return types.CPointer(types.int64)(), lambda _c, b, _s, _v: cgutils.alloca_once(
        b, I64, 2 * LANES
    )
