"""Whether a search's start still matters, at each budget."""

import pandas as pd

from hfs_bench.analysis.ranks import friedman
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import ALPHA, holm


def by_start(records: Records) -> pd.DataFrame:
    """A row for each search and budget: the ARPD of each start, and Friedman's test of them."""
    deviations, rows = records.comparison.deviations, []
    names = {(row.spec, row.limit): name for name, row in records.plan.rows.items()}
    for grid in records.plan.grids:
        for budget in dict.fromkeys(limit for _, limit in names):
            columns = [names[spec, budget] for spec in grid.rows]
            if set(columns) <= set(deviations):
                means = dict(zip(grid.levels["start"], deviations[columns].mean(), strict=True))
                p = friedman(deviations[columns]).p
                rows.append({"search": grid.heuristic, "budget": budget, **means, "p": p})
    if not rows:
        return pd.DataFrame(columns=["search", "budget", "p", "holm_p", "matters"])
    table = pd.DataFrame(rows)
    table["holm_p"] = table.groupby("search").p.transform(holm)
    return table.assign(matters=table.holm_p <= ALPHA)
