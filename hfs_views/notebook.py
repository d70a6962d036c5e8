"""How shops and results show themselves in a notebook. Users' text is escaped here."""

import base64
import contextlib
import html
import tempfile
from collections.abc import Iterable
from pathlib import Path

from hfs_core import Costing, InputError, Instance, Result, plugins, printable
from hfs_core.solving.comparing import Comparison
from hfs_core.wording import listed
from hfs_views.comparison import comparison_rows

_MOST_SHOWN = 12
Cell = str | int | float


def shop_html(shop: Instance) -> str:
    load, most = shop.times.sum(axis=0) / shop.machines, _MOST_SHOWN
    rows: list[list[Cell]] = [["Stage", "Machines", "Work per machine", *shop.jobs[:most]]]
    for stage, name in enumerate(shop.stages[: 2 * most]):
        times = [shop.format_time(shop.to_units(t)) for t in shop.times[:most, stage]]
        rows.append([name, shop.machines[stage], load[stage] / (load.max() or 1), *times])
    is_whole = shop.n_jobs <= most and shop.n_stages <= 2 * most
    return _table(shop.describe() + ". The first times:" * (not is_whole), rows)


def result_html(result: Result) -> str:
    costs = result.cost, result.lower_bound
    shown = ["" if each is None else Costing(result.instance).format(each) for each in costs]
    header = ["Heuristic", result.objective, "Lower bound", "Seconds", "Sequence"]
    row = [result.heuristic, *shown, f"{result.seconds:.3f}", listed(result.sequence)]
    if len(parts := result.instance.objective.parts) > 1:
        header[3:3] = [part.name for part in parts]
        row[3:3] = [Costing(result.instance, p).format(result.costs[p.name]) for p in parts]
    return _table(result.instance.describe(), [header, row]) + _chart(result)


def comparison_html(results: Comparison) -> str:
    shop = results.instance
    return _table(shop.describe(), comparison_rows(results, shop.objective.name))


def _table(caption: str, rows: Iterable[Iterable[Cell]]) -> str:
    """The first row is the header. A float is drawn as a bar, of which 1 is the longest."""

    def cell(value: Cell, tag: str) -> str:
        if not isinstance(value, float):
            return f"<{tag}>{html.escape(printable(str(value)))}</{tag}>"
        return f'<td><div style="width:{8 * value:.2f}em;height:1em;background:#56b4e9"></div></td>'

    lines = ("".join(cell(x, "td" if k else "th") for x in row) for k, row in enumerate(rows))
    # The classes keep Jupyter from reading $…$ in a name as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(printable(caption))}</p>'
        f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table></div>"
    )


def _chart(result: Result) -> str:
    """What the installed writer of SVG draws; nothing if there is none."""
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        plugins().find("writers", "svg").write(result, path := Path(folder, "chart.svg"))
        data = base64.b64encode(path.read_bytes()).decode()
        return f'<img alt="Gantt chart" src="data:image/svg+xml;base64,{data}">'
    return ""
