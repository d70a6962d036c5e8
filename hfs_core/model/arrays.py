"""The types of arrays, and of saved data."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
"""Jobs, machines and ticks."""
Floats: TypeAlias = NDArray[np.float64]
"""An array of 64-bit floats."""
Numbers: TypeAlias = NDArray[np.int64 | np.float64]
"""Weights and costs: whole numbers where that is exact, and else floats."""
Json: TypeAlias = bool | int | float | str | Sequence["Json"] | Mapping[str, "Json"] | None
"""A value that JSON can hold."""


def frozen(values: Ints) -> Ints:
    """A copy that nobody can write to, not even after ``setflags``."""
    return np.ndarray(values.shape, np.int64, values.astype(np.int64, copy=False).tobytes())
