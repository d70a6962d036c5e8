"""The figures of Fernandez-Viagas, Molina-Pariente and Framinan (2018).

The three tables here are theirs: Expert Systems with Applications, doi 10.1016/j.eswa.2018.07.055.
"""

import functools
from pathlib import Path

import pandas as pd

CITATION = (
    "Fernandez-Viagas, Molina-Pariente and Framinan (2018), Expert Systems with Applications, "
    "doi 10.1016/j.eswa.2018.07.055"
)
KRUSKAL_P = {("jbh1", "a"): 0.975, ("jbh1", "b"): 0.846, ("jbh2", "c"): 0.892, ("jbh2", "d"): 0.989}
# What the study names as efficient, by the heuristic's name without its parameters.
EFFICIENT = ("jbh1", "jbh2", "mch")
_FOLDER = Path(__file__).parent


@functools.cache
def comparison() -> pd.DataFrame:
    """The 33 rows, by their canonical spelling."""
    return pd.read_csv(_FOLDER / "arpd.csv", index_col="heuristic")


@functools.cache
def hypotheses() -> pd.DataFrame:
    return pd.read_csv(_FOLDER / "hypotheses.csv")


@functools.cache
def calibration() -> pd.DataFrame:
    return pd.read_csv(_FOLDER / "calibration.csv", dtype={"value": str})


def grids() -> dict[str, dict[str, list[str]]]:
    return {
        heuristic: {name: list(levels.value) for name, levels in rows.groupby("parameter")}
        for heuristic, rows in calibration().groupby("heuristic")
    }
