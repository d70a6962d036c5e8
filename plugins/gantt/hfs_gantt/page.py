"""The interactive chart: one HTML file that holds its own style, script and data."""

import base64
import functools
import hashlib
from importlib.resources import files
from pathlib import Path

import jinja2

from hfs_core import Result
from hfs_gantt import captions, palette
from hfs_gantt.chart import Chart, letters_wide
from hfs_gantt.costs import more_costs
from hfs_gantt.page_data import blocks_of, data_of
from hfs_gantt.progress import FINISHED_FADE

# Joined in this order into one module, since a single file cannot import others.
_SCRIPTS = (
    "plan",
    "times",
    "view",
    "labels",
    "axis",
    "marks",
    "plot",
    "details",
    "lists",
    "search",
    "controls",
)
_STYLES = ("page", "chart", "key", "phone", "print", "dark")


def write_page(result: Result, path: Path) -> None:
    chart = Chart(result.schedule)
    blocks = list(blocks_of(chart))
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    page = _template().render(
        title=captions.title(result),
        subtitle=captions.subtitle(result, chart),
        headlines=captions.headlines(result, chart),
        costs=" ".join(more_costs(chart)),
        axis_title=captions.axis_title(chart),
        longest_machine=max(letters_wide(row.title) for row in chart.rows),
        span_fills=palette.span_fills(chart.kinds),
        chart=chart,
        blocks=blocks,
        captions=captions,
        palette=palette,
        plan=data_of(chart, blocks),
        finished_fade=FINISHED_FADE,
        style="\n".join(_asset(f"{name}.css") for name in _STYLES),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    path.write_text(page, encoding="utf-8", newline="\n")


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["percent"] = captions.percent
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.from_string(_asset("page.html"))


def _asset(name: str) -> str:
    return files("hfs_gantt").joinpath("web", name).read_text(encoding="utf-8")
