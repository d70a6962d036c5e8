"""Durations of Python, NumPy and pandas, as numbers of a clock's unit."""

import datetime
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_DECIMALS

_DURATIONS = datetime.timedelta, np.timedelta64


def holds_durations(values: object) -> bool:
    if isinstance(values, _DURATIONS):
        return True
    if (kind := getattr(getattr(values, "dtype", None), "kind", "O")) != "O":
        return kind == "m"
    if isinstance(values, Mapping):
        values = list(values.values())
    elif hasattr(values, "dtype"):
        values = np.asarray(values).ravel().tolist()
    return isinstance(values, list | tuple) and any(
        issubclass(kind, _DURATIONS) for kind in set(map(type, values))
    )


def as_numbers(values: object, clock: str | None) -> Any:
    """One value, a list, a dict, a Series or an array, with a number for each duration."""
    if not holds_durations(values):
        return values
    if clock is None:
        raise InputError(
            "a duration needs a unit: give clock 'h:mm' if the shop's numbers are minutes, "
            "or 'h:mm:ss' if they are seconds"
        )
    if isinstance(values, Mapping):
        return {key: _number(value, clock) for key, value in values.items()}
    if not isinstance(values, Iterable):
        return _number(values, clock)
    listed = values.flat if isinstance(values, np.ndarray) else values
    numbers = np.fromiter((_number(value, clock) for value in listed), object)
    if hasattr(values, "iloc"):
        return type(values)(numbers, index=values.index)  # type: ignore[attr-defined,call-arg]
    return numbers.reshape(getattr(values, "shape", -1))


def _number(value: object, clock: str) -> object:
    if str(value) == "NaT":
        return None
    if not isinstance(value, _DURATIONS):
        return value
    if isinstance(value, datetime.timedelta):
        seconds = Fraction(value // datetime.timedelta(microseconds=1), 10**6)
    elif np.datetime_data(value.dtype)[0] in ("generic", "Y", "M"):
        raise InputError(f"the duration {value} has no fixed length")
    else:
        seconds = Fraction(round(value / np.timedelta64(1, "us")), 10**6)
    number = seconds / 60 if clock == "h:mm" else seconds
    if (number * 10**MAX_DECIMALS).denominator > 1:
        raise InputError(
            f"the duration {value} is no exact number of minutes; give clock='h:mm:ss'"
        )
    return number
