"""The flow shop benchmark with setups: the times, then an ``n`` by ``n`` table for each stage."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hfs_core.toolkit import Layout, layout_reader
from hfs_factory.variant import Factory

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows


def _propose(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=2)
    times = rows.times(n, m)
    if n == m == 1:
        rows.give_way()
    setups = [rows.table(n, n, "setups") for _ in range(m)]
    stages: list[Any] = [{"setups": {"family": np.arange(n), "between": each}} for each in setups]
    return {"times": times, "variant": Factory(stages)}


_FORM = "n; m; a row of times for each job; for each stage, n rows of n setups"
READER = layout_reader(
    "setups", [Layout("setups", _FORM, _propose)], help="The flow shop benchmark with setups."
)
