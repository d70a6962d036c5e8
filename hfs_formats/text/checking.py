"""Checking the values of rows, and saying why a layout does not fit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfs_formats.text.lines import Row

_LARGEST = 10**18


class Misfit(Exception):
    """A layout does not fit. ``kind`` is ``value``, ``row``, ``end`` or ``shape``.

    They mean one wrong value, one wrong row, a file that ends too soon, and anything else.
    """

    def __init__(self, reason: str, kind: str = "shape") -> None:
        self.reason, self.kind = reason, kind


def checked(rows: list[Row], role: str, least: int | None, whole: int = 0) -> NDArray[Any]:
    """The rows as an array. The first ``whole`` values of each must be whole numbers."""
    values = np.array([row.values for row in rows])
    if (least or 0) <= 0 and all(row.is_plain for row in rows):
        return values
    lowest = -_LARGEST if least is None else least
    if values.dtype.kind == "i" and lowest <= values.min() and values.max() < _LARGEST:
        return values
    wrong = ~((values >= lowest) & (values < _LARGEST))
    wrong[:, :whole] |= values[:, :whole] != values[:, :whole].round()
    if not wrong.any():
        return values
    at, place = np.argwhere(wrong)[0].tolist()
    value, word = values[at, place], rows[at].text.split()[place][:40]
    fault = "too large" if value >= _LARGEST else "negative" if value < 0 else "not a whole number"
    fault = "not a number" if np.isnan(value) else fault
    # A sign such as := is no mistyped number. It belongs to another layout.
    kind = "shape" if word.endswith("=") else "value"
    raise Misfit(f"line {rows[at].line}: value {place + 1} of the {role}, {word}, is {fault}", kind)
