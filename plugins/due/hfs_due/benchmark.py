"""Flow shops with due times as text: ``n``; ``m``; a line of due times; a row for each job."""

from typing import TYPE_CHECKING, Any

from hfs_core.limits import MAX_MACHINES
from hfs_core.toolkit import Layout, layout_reader

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows


def _propose(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=2)
    (due,) = rows.table(1, n, "due times", least=None)
    times = rows.times(n, m)
    # In a square shop they could be machine counts, but no stage needs more machines than jobs.
    if n == m and (n == 1 or rows.could_be_machines(due) or due.max() <= min(n, MAX_MACHINES)):
        rows.give_way()
    return {"times": times, "due": due.tolist(), "objective": "tardiness"}


_LAYOUT = Layout("due-dates", "n; m; the due times; a row of times for each job", _propose)
READER = layout_reader("due-dates", [_LAYOUT], help="The flow shop tardiness benchmark.")
