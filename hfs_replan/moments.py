"""Points in time, as people and programs write them."""

import contextlib
import datetime
import re
from decimal import Decimal

from hfs_core import InputError, Instance
from hfs_core.model.past import Moment
from hfs_core.model.ticks import exact

_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}


def moment_in_ticks(shop: Instance, moment: Moment) -> int:
    """Rounded up, and not before the shop's start."""
    return max(0, shop.to_ticks(moment_in_units(shop, moment)))


def moment_in_units(shop: Instance, moment: Moment) -> Decimal:
    """From a date and time, a time such as ``4:30``, or a number in the shop's unit."""
    text = str(moment).strip()
    seconds: float | None = None
    if shop.start and re.fullmatch(r"\d+:\d\d(:\d\d)?", text):
        raise InputError(f"{text} needs a day, as in {shop.format_moment(0)!r}")
    if shop.clock and (clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text)):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
    elif shop.start and "-" in text:
        with contextlib.suppress(ValueError, TypeError):
            date = datetime.datetime.fromisoformat(re.sub(r"[ T](\d:)", r" 0\1", text))
            seconds = (date - shop.start).total_seconds()
    try:
        return exact(text if seconds is None else _in_units(shop, Decimal(seconds)))
    except ValueError:
        wanted = repr(shop.format_moment(0)) if shop.start else "90, as this shop has no dates"
        raise InputError(f"cannot read the time {text[:40]!r}; write it like {wanted}") from None


def length_in_ticks(shop: Instance, length: float | str | datetime.timedelta) -> int:
    """From text such as ``8h``, ``90min``, ``2d`` or ``1:30``, or a number in the shop's unit."""
    is_delta = isinstance(length, datetime.timedelta)
    text = f"{length.total_seconds():f}s" if is_delta else str(length).strip().lower()  # type: ignore[union-attr]
    found = re.fullmatch(r"(\d{1,9}(?:\.\d{1,6})?) ?([a-z]*)|(\d{1,9}):([0-5]\d)", text)
    if found and found[2] == "":
        # A person who types 8 means hours, and the shop counts in minutes.
        if shop.clock and isinstance(length, str) and float(text):
            raise InputError(f"the length {text} needs a unit, as in {text}h or {text}min")
        return shop.to_ticks(found[1])
    if not shop.clock:
        raise InputError(f"give {text[:40]!r} as a plain number, as this shop's times have no unit")
    if found and found[3]:
        return shop.to_ticks(_in_units(shop, Decimal(3600 * int(found[3]) + 60 * int(found[4]))))
    if found and found[2] in _SECONDS:
        return shop.to_ticks(_in_units(shop, Decimal(found[1]) * _SECONDS[found[2]]))
    raise InputError(f"cannot read the length {text[:40]!r}; write it like 8h, 90min or 2d")


def _in_units(shop: Instance, seconds: Decimal) -> Decimal:
    return round(seconds / (60 if shop.clock == "h:mm" else 1), 9)
