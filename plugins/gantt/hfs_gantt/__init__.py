"""Gantt charts for hfs: an interactive page, pictures, and `draw` for your own figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hfs_core import InputError, Result, Schedule, Writer, hookimpl

if TYPE_CHECKING:
    from pathlib import Path

    from matplotlib.axes import Axes

__all__ = ["draw"]


def draw(
    result_or_schedule: Result | Schedule, ax: Axes | None = None, *, colour_by: str | None = None
) -> Axes:
    """Draw a Gantt chart with matplotlib, and return its axes.

    A family called ``red`` or ``hellblau`` has that colour. The other twelve colours are more than
    15 apart in CIELAB, also under simulated colour blindness. A long name is set smaller, turned,
    or cut to a form that fits no other job. Names are never read as HTML or mathematics.

    `hfs_core.write` writes the same chart to a file. It needs no display, and neither reads nor
    changes your matplotlib settings or backend. Its sheet is from A4 to A1 wide, its key lists up
    to 300 jobs, and a PNG has up to 16 megapixels. SVG and PDF hold more than 20,000 bars as an
    image.

    Parameters
    ----------
    result_or_schedule
        What `hfs_core.solve` returned, or a schedule.
    ax
        Where to draw; by default, on a new pyplot figure of a fitting size. The x axis is time
        in the shop's unit. Labels are fitted anew whenever the axes are resized or zoomed.
    colour_by
        ``"job"`` or ``"family"``. By default, by family for more than 24 jobs in 2 to 12 families.
    """
    from hfs_gantt.backend import import_matplotlib

    import_matplotlib()
    from hfs_gantt.chart import Chart
    from hfs_gantt.drawing import draw_chart, new_axes

    given = result_or_schedule
    schedule = given.schedule if isinstance(given, Result) else given
    if not isinstance(schedule, Schedule):
        raise InputError(f"draw takes a Result or a Schedule, not {type(given).__name__}")
    chart = Chart(schedule, colour_by)
    ax = new_axes(chart) if ax is None else ax
    draw_chart(chart, ax)
    return ax


def _write_page(result: Result, path: Path) -> None:
    from hfs_gantt.page import write_page

    write_page(result, path)


def _write_picture(result: Result, path: Path) -> None:
    from hfs_gantt.backend import import_matplotlib

    import_matplotlib()
    from hfs_gantt.picture import write_picture

    write_picture(result, path)


@hookimpl
def hfs_writers() -> list[Writer]:
    return [
        Writer("html", (".html", ".htm"), _write_page, "An interactive Gantt chart, in one file."),
        Writer("svg", (".svg",), _write_picture, "A Gantt chart for documents and the web."),
        Writer("png", (".png",), _write_picture, "A Gantt chart as an image."),
        Writer("pdf", (".pdf",), _write_picture, "A Gantt chart on one page, for printing."),
    ]
