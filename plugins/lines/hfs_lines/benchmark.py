"""The distributed flow shop benchmark: ``n``; ``m``; the factories; a row for each job."""

from typing import TYPE_CHECKING, Any

from hfs_core.limits import MAX_MACHINES
from hfs_core.toolkit import Layout, layout_reader
from hfs_lines.constraint import Lines

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows


def _propose(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=2)
    factories = rows.table(1, 1, "number of factories").item()
    if not isinstance(factories, int) or not 1 <= factories <= MAX_MACHINES:
        rows.decline(f"the factories must be from 1 to {MAX_MACHINES:,}, not {factories:,}")
    # With one job that line may be its due time, and with one stage its machine count.
    if min(n, m) == 1 and not rows.is_chosen:
        rows.decline("with one job or one stage, this layout needs --layout distributed")
    return {"times": rows.times(n, m), "machines": factories, "constraints": Lines(factories)}


_LAYOUT = Layout("distributed", "n; m; the factories; a row of times for each job", _propose)
READER = layout_reader("distributed", [_LAYOUT], "The flow shop benchmark with several factories.")
