"""The user's JSON values, checked, with the place of each fault."""

import difflib
import numbers
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from hfs_core import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS

NULL = -1
"""Stands for null in an array, as no time is negative."""


def unknown(kind: str, name: Any, known: Sequence[str]) -> str:
    if nearest := difflib.get_close_matches(str(name), known, n=1):
        return f"unknown {kind} {name!r:.60}. Did you mean {nearest[0]!r}?"
    choice = f" Choose from: {', '.join(known[:30])}." if known else ""
    return f"unknown {kind} {name!r:.60}.{choice}"


def as_object(value: Any, keys: Sequence[str], place: str) -> dict[str, Any]:
    """The object without its nulls, if it has no other keys than these."""
    if not isinstance(value, Mapping):
        raise InputError(f"{place} must be an object, {{...}}, not {value!r:.40}")
    for key in value:
        if key not in keys:
            raise InputError(f"{place}: {unknown('key', key, keys)}")
    return {key: each for key, each in value.items() if each is not None}


def as_list(value: Any, place: str) -> Any:
    if not isinstance(value, list | tuple) and not (isinstance(value, np.ndarray) and value.ndim):
        raise InputError(f"{place} must be a list, [...], not {value!r:.40}")
    return value


def as_flag(value: Any, place: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{place} must be true or false, not {value!r:.40}")
    return bool(value)


def as_name(value: Any, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise InputError(f"{place} must be a name, not {value!r:.40}")
    try:
        return str(value).encode().decode()
    except UnicodeEncodeError:
        raise InputError(f"{place} is not valid Unicode text") from None


def as_times(
    values: Any, place: str, entry: Callable[[int], str] | None = None, nullable: bool = False
) -> Any:
    """A list of times as a read-only array: of integers if all are whole, else of floats."""

    def refuse(wrong: Any, reason: str) -> None:
        if np.any(wrong):
            index = int(np.argmax(wrong))
            where = entry(index) if entry else f"entry {index + 1}"
            shown = "null" if values[index] is None else f"{values[index]!r:.40}"
            raise InputError(f"{place}{where and ', '}{where}: {shown} {reason}")

    values = as_list(values, place)
    if isinstance(values, np.ndarray):
        values = list(map(float, map(str, values))) if values.dtype == "f4" else values.tolist()
    kinds = set(map(type, values))
    if wrong := {each for each in kinds if not _is_number(each)} - {nullable and type(None)}:
        refuse([type(each) in wrong for each in values], "is not a number")
    null = np.array([each is None for each in values]) if type(None) in kinds else False
    try:
        times = np.array(values, np.float64)
    except OverflowError:
        refuse([abs(each or 0) > MAX_TOTAL_TICKS for each in values], "is too large")
    times[null] = 0
    refuse(np.isnan(times), "is not a number")
    refuse(times < 0, "is negative")
    refuse(times > MAX_TOTAL_TICKS, "is too large")
    if (decimals := decimals_of(times)) > MAX_DECIMALS:
        refuse(_finer(times, MAX_DECIMALS), f"has more than {MAX_DECIMALS} decimals; round it")
    times[null] = NULL
    times = times.round(decimals) if decimals else times.round().astype(np.int64)
    times.flags.writeable = False
    return times


def _is_number(kind: type) -> bool:
    return kind is not bool and issubclass(kind, numbers.Real | Decimal)


def _finer(times: Any, decimals: int) -> Any:
    """The margin drops binary noise: 0.1 + 0.2 is 0.3."""
    scaled = times * 10.0**decimals
    return np.abs(scaled - scaled.round()) > 1e-15 * np.abs(scaled)


def decimals_of(times: Any) -> int:
    if times.dtype.kind == "i":
        return 0
    enough = (each for each in range(MAX_DECIMALS + 1) if not _finer(times, each).any())
    return next(enough, MAX_DECIMALS + 1)


def in_ticks(times: Any, ticks_per_unit: int) -> Any:
    """Times as read-only whole ticks. `NULL` stays negative."""
    if float(times.max(initial=0)) * ticks_per_unit > MAX_TOTAL_TICKS:
        raise InputError("the factory's times are too large; use a larger unit or fewer decimals")
    if ticks_per_unit == 1 and times.dtype.kind == "i":
        return times
    ticks = (times * ticks_per_unit).round().astype(np.int64)
    ticks.flags.writeable = False
    return ticks


def as_json(times: Any) -> Any:
    """An array as lists, with whole numbers as integers and `NULL` as None."""
    if times.ndim > 1:
        return [as_json(row) for row in times]
    if times.dtype.kind == "i" and times.min(initial=0) >= 0:
        return times.tolist()
    return [None if each < 0 else each if each % 1 else int(each) for each in times.tolist()]
