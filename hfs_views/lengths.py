"""Lengths of time, as people read them."""

from decimal import Decimal

from hfs_core import Instance


def format_length(shop: Instance, time: float | Decimal) -> str:
    """A time in the user's unit. Part of a minute is given in whole seconds, as in ``0:17:30``.

    `Instance.format_time` writes ``0:17.5``, which is exact and so is the form for files.
    """
    if shop.clock != "h:mm" or time % 1 == 0:
        return shop.format_time(time)
    seconds = max(int(abs(Decimal(str(time))) * 60 + Decimal("0.5")), 1)
    minutes, rest = divmod(seconds, 60)
    return f"{'-' if time < 0 else ''}{shop.format_time(minutes)}" + f":{rest:02}" * (rest > 0)
