"""The words around a chart."""

from typing import NamedTuple

from hfs_core import Result, printable
from hfs_gantt.chart import Chart

JOBS = "Jobs, in the order that they enter the shop"
CRITICAL_PATH = "Critical path: a delay to any of these operations delays the finish"
CROWD = "Too many to tell apart at this scale"


class Headline(NamedTuple):
    label: str
    value: str
    detail: str


def title(result: Result) -> str:
    return printable(result.instance.name) or "Schedule"


def subtitle(result: Result) -> str:
    shop = result.instance
    sizes = (shop.n_jobs, "job"), (shop.n_stages, "stage"), (sum(shop.machines), "machine")
    return " · ".join([*(_counted(*size) for size in sizes), printable(result.heuristic)])


def headlines(result: Result, chart: Chart) -> list[Headline]:
    """The makespan and, if there is any work, the bottleneck and the utilisation."""
    shop = result.instance
    # Rounded up, since it is a promise.
    quality = "proven optimal" if result.optimal else f"at most {result.gap:g}% above the optimum"
    lines = [Headline("Makespan", shop.format_time(result.makespan), quality)]
    if result.makespan:
        band = chart.bands[shop.bottleneck]
        busy = int(shop.times.sum()) / (sum(shop.machines) * chart.span)
        lines.append(Headline("Bottleneck", band.name, f"{percent(band.busy)} busy"))
        lines.append(Headline("Utilisation", percent(busy), "over all machines"))
    return lines


def percent(share: float) -> str:
    return "<1%" if 0 < share <= 0.005 else f"{share:.0%}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
