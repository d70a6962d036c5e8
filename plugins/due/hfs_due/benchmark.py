"""Flow shops with due times as text: ``n``; ``m``; a line of due times; a row for each job."""

from typing import TYPE_CHECKING, Any

from hfs_core.toolkit import Layout, layout_reader

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows

_MANY_MACHINES = 40


def _propose(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=2)
    (due,) = rows.table(1, n, "due times", least=None)
    times = rows.times(n, m)
    # In a square shop they could be machine counts. Those are small, and due times follow the work.
    is_small = due.max() <= max(n, _MANY_MACHINES) or due.max() < times.sum(axis=1).min()
    if n == m and (n == 1 or is_small or rows.could_be_machines(due)):
        rows.give_way()
    return {"times": times, "due": due.tolist(), "objective": "tardiness"}


_LAYOUT = Layout("due-dates", "n; m; the due times; a row of times for each job", _propose)
READER = layout_reader("due-dates", [_LAYOUT], help="The flow shop tardiness benchmark.")
