"""The due window benchmark of Pan, Ruiz and Alfaro-Fernández (2017). See docs/formats.md."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hfs_core.toolkit import Layout, layout_reader

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows


def _under(rows: "Rows", keyword: str, n: int, width: int, role: str) -> list[list[Any]]:
    """The columns of a table with a row for each job."""
    if rows.upcoming and rows.caption.upper() != keyword:
        rows.decline(f"the {role} should follow the times, under {keyword}")
    columns: list[list[Any]] = rows.table(n, width, role, least=None).T.tolist()
    return columns


def _propose(rows: "Rows") -> dict[str, Any]:
    ((n, machines, m),) = rows.table(1, 3, "sizes", least=1).tolist()
    if not isinstance(n, int) or machines % m:
        rows.decline(f"{machines} machines cannot be shared equally among {m} stages")
    pairs = rows.table(n, 2 * m, "pairs")
    if (odd := (pairs[:, ::2] != np.arange(m)).any(axis=1)).any():
        rows.decline(f"the pairs must name the stages in order, 0 to {m - 1}", int(odd.argmax()))
    release, _, early_weights, weights = _under(rows, "RELDUE", n, 4, "dates and weights")
    due_from, due = _under(rows, "DDW", n, 2, "due windows")
    return {
        "times": pairs[:, 1::2],
        "machines": machines // m,
        "release": [0 if each == -1 else each for each in release],
        "due": due,
        "weights": weights,
        "due_from": due_from,
        "early_weights": early_weights,
        "objective": "earliness_tardiness",
    }


_FORM = "HFSDDW; n, all machines, m; pairs; RELDUE and its rows; DDW and its rows"
_LAYOUT = Layout("due-windows", _FORM, _propose, heading="HFSDDW ", passes_over=("LBCmax",))
READER = layout_reader("due-windows", [_LAYOUT], "The hybrid flow shops with due windows.")
