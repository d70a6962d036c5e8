"""A comparison of heuristics as a table."""

from hfs_core import Costing
from hfs_core.solving.comparing import Comparison


def comparison_rows(results: Comparison, title: str) -> list[list[str]]:
    """The header first, with ``title`` over the costs. A heuristic that failed has a short row."""
    rows = [["Heuristic", title, "Above best", "Seconds", ""]]
    show, bound = Costing(results.instance).format, results.lower_bound
    for result in results:
        cost, best = result.cost, results[0].cost
        # A share of 0, or of a negative cost, means nothing.
        above = f"{cost / best - 1:.1%}" if best > 0 else "0.0%" if cost == best else "-"
        remark = "optimal" if cost == bound else "cut short" if result.cut_short else ""
        rows.append([result.heuristic, show(cost), above, f"{result.seconds:.3f}", remark])
    return rows + [[name, f"failed: {reason}"] for name, reason in results.failures.items()]
