"""The ways to make the costs of different shops comparable, and the words for each."""

from typing import NamedTuple

import pandas as pd


class Measure(NamedTuple):
    """``name`` is that of the mean, and ``unit`` follows a figure."""

    name: str
    long_name: str
    unit: str

    @property
    def key(self) -> str:
        return self.name.lower()

    def axis(self, mark: str = "") -> str:
        return f"{self.name}{mark}, {self.unit}" if self.unit else f"{self.name}{mark}"

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Inside this package the columns are ``rpd`` and ``arpd…``, whichever was measured."""
        suffixes = ("", "_low", "_high", "_best", "_std", "_vs_baseline")
        names = {f"arpd{suffix}": f"{self.key}{suffix}" for suffix in suffixes}
        return frame.rename(columns=names | {"rpd": self.key.removeprefix("a")})


ARPD = Measure("ARPD", "Deviation from the best", "%")
AHVG = Measure("AHVG", "Hypervolume gap", "%")
ARDI = Measure("ARDI", "Relative deviation index", "")
