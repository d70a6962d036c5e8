"""The array type that holds jobs, machines and ticks."""

from typing import Any, TypeAlias

import numpy as np

Ints: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]


def frozen(values: Ints) -> Ints:
    """A copy that nobody can write to, not even after ``setflags``."""
    return np.frombuffer(values.astype(np.int64).tobytes(), np.int64).reshape(values.shape)
