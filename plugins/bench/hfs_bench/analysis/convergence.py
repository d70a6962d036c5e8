"""How the best cost falls during the runs."""

import json
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hfs_bench.analysis.records import Records
from hfs_core import TimeLimit

_POINTS = 240


class Curves(NamedTuple):
    """Each row's mean deviation by effort, from when all its runs have a schedule to their end.

    The effort is in seconds or evaluations for each ``size``, which is 1 or such as ``n·m``.
    """

    by_row: dict[str, pd.Series]
    size: TimeLimit


def improvements(records: Records) -> pd.DataFrame:
    rows = [
        (*run, *step)
        for run, (_, outcome) in records.stored.items()
        for step in json.loads(outcome.improvements or "[]")
    ]
    columns = ["instance", "heuristic", "seed", "seconds", "evaluations", "cost"]
    return pd.DataFrame(rows, columns=columns)


def curves(records: Records, rows: list[str], effort: Literal["seconds", "evaluations"]) -> Curves:
    limits = [TimeLimit.parse(text) for row in rows if (text := records.plan.row(row).limit)]
    powers = {(limit.n_power, limit.m_power) for limit in limits}
    size = TimeLimit(1, "wall", *(powers.pop() if len(powers) == 1 else (0, 0)))
    shops, by_row = records.comparison.shops, {}
    for row in rows:
        runs, ends = [], []
        for name, shop in shops.iterrows():
            scale = float(shop.n) ** size.n_power * float(shop.m) ** size.m_power
            for seed in records.plan.seeds:
                outcome = records.stored[name, row, seed][1]
                steps = np.array(json.loads(outcome.improvements or "[]")).reshape(-1, 3)
                deviations = 100 * (steps[:, 2] - shop.best) / (shop.span or np.inf)
                runs.append((steps[:, int(effort == "evaluations")] / scale, deviations))
                seconds = outcome.cpu_seconds if records.clock(row) == "cpu" else outcome.seconds
                ends.append((outcome.evaluations if effort == "evaluations" else seconds) or 0)
                ends[-1] /= scale
        if all(len(when) for when, _ in runs) and (first := max(when[0] for when, _ in runs)) > 0:
            last = max(*ends, *(when[-1] for when, _ in runs))
            grid = np.geomspace(first, last, _POINTS if last > first else 1).clip(first, last)
            best = [values[np.searchsorted(when, grid, side="right") - 1] for when, values in runs]
            by_row[row] = pd.Series(np.mean(best, axis=0), grid)
    return Curves(by_row, size)
