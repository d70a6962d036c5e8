"""The working hours of a generated factory, the same on every day. The unit is the minute."""

import re
from typing import NamedTuple

from hfs_core import InputError

_DAY = 1440
_TIME = r"\s*(\d\d?)(?::([0-5]\d))?\s*"


class Shifts(NamedTuple):
    """``minutes`` are the working minutes of a day, in order."""

    minutes: tuple[int, ...]

    @classmethod
    def parse(cls, text: str) -> "Shifts":
        """Read hours such as ``6-10,10:30-14``. ``22-6`` runs through midnight."""
        minutes: set[int] = set()
        for part in str(text).split(","):
            match = re.fullmatch(f"{_TIME}[-–]{_TIME}", part)
            fields = [int(each) for each in match.groups("0")] if match else [0] * 4
            first, last = 60 * fields[0] + fields[1], 60 * fields[2] + fields[3]
            if first == last or first >= _DAY or last > _DAY:
                raise InputError(f"--shifts takes hours such as 6-10,10:30-14, not {part!r:.40}")
            minutes.update(each % _DAY for each in range(first, last + _DAY * (last < first)))
        return cls(tuple(sorted(minutes)))

    def calendar(self) -> dict[str, int | list[list[int]]]:
        working = set(self.minutes)
        starts = [minute for minute in self.minutes if minute - 1 not in working]
        ends = [minute + 1 for minute in self.minutes if minute + 1 not in working]
        return {"period": _DAY, "open": [list(span) for span in zip(starts, ends, strict=True)]}

    def on_the_clock(self, worked: int) -> int:
        """The first moment by which there have been this many working minutes."""
        day, minute = divmod(worked - 1, len(self.minutes))
        return day * _DAY + self.minutes[minute] + 1 if worked else 0
