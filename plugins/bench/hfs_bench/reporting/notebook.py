"""An experiment as a notebook shows it: the findings, the main table and the main chart."""

import base64
import html

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.reporting import figures, of_searches
from hfs_bench.reporting.caveats import caveats
from hfs_bench.reporting.drawing import Picture, styled
from hfs_bench.reporting.findings import findings
from hfs_bench.reporting.terminal import main_table
from hfs_core import printable


def as_html(experiment: Experiment) -> str:
    records = experiment._records
    sentences = [*findings(experiment, records), *caveats(experiment, records)]
    parts = [_tagged("p", sentence) for sentence in sentences]
    if not records.comparison.empty:
        table = main_table(experiment)
        rows = ["".join(_tagged("th", column.header) for column in table.columns)]
        rows += ["".join(_tagged("td", cell.text) for cell in row) for row in table.rows()]
        parts.append(f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>")
        with styled():
            if records.budgets:
                figure = of_searches.budget_figure(records)
            else:
                summary = records.comparison.summary()
                figure = figures.ranking(summary, records.added, records.measure)
            data = base64.b64encode(Picture.of("", "", figure).svg).decode()
        parts.append(f'<img alt="{records.measure.name}" src="data:image/svg+xml;base64,{data}">')
    # The classes keep Jupyter from reading $…$ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _tagged(tag: str, text: str) -> str:
    return f"<{tag}>{html.escape(printable(text))}</{tag}>"
