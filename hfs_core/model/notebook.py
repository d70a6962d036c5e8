"""How shops and results show themselves in a notebook. Users' text is escaped here."""

import base64
import contextlib
import html
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hfs_core.errors import InputError
from hfs_core.model import installed
from hfs_core.wording import printable

MOST_SHOWN = 12


def table(caption: str, rows: Iterable[Iterable[Any]]) -> str:
    """The first row is the header. A float is drawn as a bar, of which 1 is the longest."""

    def cell(value: Any, tag: str) -> str:
        if not isinstance(value, float):
            return f"<{tag}>{html.escape(printable(str(value)))}</{tag}>"
        return f'<td><div style="width:{8 * value:.2f}em;height:1em;background:#56b4e9"></div></td>'

    lines = ("".join(cell(x, "td" if k else "th") for x in row) for k, row in enumerate(rows))
    # The classes keep Jupyter from reading $…$ in a name as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(printable(caption))}</p>'
        f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table></div>"
    )


def chart(result: Any) -> str:
    """What the installed writer of SVG draws; nothing if there is none."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        installed.by_name["writer"]("svg").write(result, path := Path(folder, "chart.svg"))
        data = base64.b64encode(path.read_bytes()).decode()
        return f'<img alt="Gantt chart" src="data:image/svg+xml;base64,{data}">'
    return ""
