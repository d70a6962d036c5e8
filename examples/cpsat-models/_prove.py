"""Three jobs on three machines cross 0, 1 and 2 rows, so they can start at 4, 5 and 6."""

import hfs_core as hfs

hfs.load_plugins(".")
shop = hfs.Instance([[4, 1], [4, 1], [4, 1]], [3, 1], constraints=["crossing"])
result = hfs.solve(shop, "cpsat", evaluator="numpy", objective="makespan,starts")
assert result.optimal and result.costs == {"makespan": 7, "starts": 4 + 5 + 6}
