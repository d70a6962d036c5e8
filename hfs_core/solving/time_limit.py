"""A time limit that is fixed, or scales with the numbers of jobs and stages."""

import math
import re

import attrs

from hfs_core.errors import InputError
from hfs_core.model.instance import Instance

_BY = r"\s*[*·×x]?\s*"
_LIMIT = re.compile(
    rf"(?P<amount>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?(?P<scaled>{_BY}n{_BY}m\b)?\s*(?P<unit>ms|s)?"
)


@attrs.frozen
class TimeLimit:
    """Seconds for a whole shop or, if ``scaled``, for each of its ``n * m`` operations."""

    seconds: float
    scaled: bool

    @classmethod
    def parse(cls, given: float | str) -> "TimeLimit":
        """Read seconds, ``"500ms"`` or ``"5*n*m ms"``."""
        match = _LIMIT.fullmatch(str(given).strip().lower())
        if match and (match["amount"] or match["scaled"]):
            seconds = float(match["amount"] or 1) / (1000 if match["unit"] == "ms" else 1)
            if math.isfinite(seconds):
                return cls(seconds, bool(match["scaled"]))
        raise InputError(
            f"cannot read the time limit {given!r}; write seconds, '500ms' or '5*n*m ms'"
        )

    def of(self, shop: Instance) -> float:
        """The limit in seconds."""
        # Rounded, so that two spellings of one limit find the same stored runs.
        return round(self.seconds * (shop.n_jobs * shop.n_stages if self.scaled else 1), 9)

    def __str__(self) -> str:
        return f"{self.seconds * 1000:g}·n·m ms" if self.scaled else f"{self.seconds:g} s"
