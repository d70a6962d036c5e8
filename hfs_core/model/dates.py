"""Each job's release time, due time and weight, read from the user's values."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_TOTAL_TICKS, NO_DUE
from hfs_core.model.arrays import Ints, Numbers, frozen
from hfs_core.model.names import in_order_of
from hfs_core.model.ticks import decimals_of, exact


def job_numbers(
    values: object, jobs: Sequence[str], what: str, default: int | None
) -> list[Decimal | None]:
    """A Decimal for each job, or None for no due time. Empty if all have the default."""
    if values is None:
        return []
    if isinstance(values, np.ndarray) and values.ndim == 1:
        values = values.tolist() if values.dtype.kind == "i" else list(values)
    known: dict[tuple[type, str], Decimal | None] = {}
    numbers = []
    for job, value in zip(jobs, in_order_of(jobs, values, what, "job", default), strict=True):
        if (key := (type(value), str(value))) not in known:
            try:
                known[key] = _number(value, default)
            except ValueError as reason:
                raise InputError(f"job {job}: the {what} {key[1][:40]} {reason}") from None
        numbers.append(known[key])
    return numbers if any(number != default for number in known.values()) else []


def window_starts(
    values: object, due: list[Decimal | None], jobs: Sequence[str]
) -> list[Decimal | None]:
    """As `job_numbers`, with None where a window starts at its due time."""
    starts = job_numbers(values, jobs, "due_from time", None)
    for number, (start, end) in enumerate(zip(starts, due, strict=False)):
        if start is not None and end is not None and start > end:
            raise InputError(f"job {jobs[number]}: its earliest delivery is after its due time")
        starts[number] = None if start == end else start
    return starts if any(each is not None for each in starts) else []


def _number(value: object, default: int | None) -> Decimal | None:
    if value is None:
        return None if default is None else Decimal(default)
    # A due time may be absent, as pandas marks it too, and it may lie before the start.
    if default is None and str(value) in ("nan", "inf", "<NA>", str(NO_DUE)):
        return None
    if (number := exact(value)) < 0 and default is not None:
        raise ValueError("is negative")
    return number


def most_decimals(numbers: list[Decimal | None]) -> int:
    return max((decimals_of(number) for number in set(numbers) if number is not None), default=0)


def as_ticks(numbers: list[Decimal | None], factor: int, what: str) -> Ints | None:
    if not numbers:
        return None
    if any(abs(number) * factor > MAX_TOTAL_TICKS for number in numbers if number):
        raise InputError(f"a {what} is too large; use a larger unit or fewer decimals")
    return frozen(np.array([NO_DUE if each is None else int(each * factor) for each in numbers]))


def as_weights(numbers: list[Decimal | None]) -> Numbers | None:
    if not numbers:
        return None
    kind = np.dtype("float64" if most_decimals(numbers) else "int64")
    return np.frombuffer(np.array(numbers).astype(kind).tobytes(), kind)


def as_start(start: datetime.datetime | str | None, clock: str | None) -> datetime.datetime | None:
    if start is None:
        return None
    try:
        moment = datetime.datetime.fromisoformat(str(start))
    except ValueError:
        raise InputError(
            f"start must be a date and time such as 2027-01-04T06:00, not {str(start)[:40]!r}"
        ) from None
    if moment.tzinfo:
        raise InputError("start is a time on the wall clock, so it takes no time zone")
    if clock is None:
        raise InputError("a start needs a unit: clock 'h:mm' for minutes, or 'h:mm:ss' for seconds")
    return moment
