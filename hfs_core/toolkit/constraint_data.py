"""Reading a constraint's data, with errors that name the place."""

from decimal import Decimal

import numpy as np

from hfs_core.errors import InputError
from hfs_core.model.arrays import Ints, Json
from hfs_core.model.instance import Instance
from hfs_core.model.placement import NEVER
from hfs_core.model.ticks import exact
from hfs_core.wording import counted


def as_tuples(data: object) -> Json:
    """Lists and arrays as tuples, at any depth: a converter for a field of a frozen class."""
    if isinstance(data, np.ndarray | np.generic):
        data = data.tolist()
    if isinstance(data, dict):
        return {key: as_tuples(each) for key, each in data.items()}
    if isinstance(data, Decimal):
        return float(data)
    return tuple(map(as_tuples, data)) if isinstance(data, list | tuple) else data  # type: ignore[return-value]


def one_each(data: Json, count: int, noun: str, place: str) -> list[Json]:
    """A list with an entry for each stage, job or machine. One value stands for them all."""
    if not isinstance(data, list | tuple):
        return [data] * count
    if len(data) != count:
        raise InputError(
            f"{place} needs an entry for each of {counted(count, noun)}, not {len(data)}"
        )
    return list(data)


def as_number(value: Json, place: str, lowest: int = 0, whole: bool = False) -> Decimal:
    """The exact number, if it is one and is not below ``lowest``."""
    try:
        if isinstance(value, str):
            raise ValueError("is not a number")
        if (number := exact(value)) < lowest:
            raise ValueError(f"is below {lowest}")
        if whole and number % 1:
            raise ValueError("is not a whole number")
    except ValueError as reason:
        raise InputError(
            f"{place}: {'null' if value is None else repr(value)[:40]} {reason}"
        ) from None
    return number


def as_ticks(instance: Instance, times: list[Json], place: str) -> Ints:
    """Times in the user's unit as ticks. None, for no limit, becomes `NEVER`."""
    known: dict[str, int] = {}
    for time in times:
        if repr(time) not in known:
            ticks = NEVER if time is None else instance.to_ticks(as_number(time, place))
            known[repr(time)] = min(ticks, NEVER)
    return np.array([known[repr(time)] for time in times], np.int64)
