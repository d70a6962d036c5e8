"""Text for a terminal: columns and the progress bar."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from hfs_core import Costing, Instance, Progress, printable

_QUIET_SECONDS = 0.5


def width(text: str) -> int:
    if max(text, default="") < "\u0300":  # Latin letters take one cell each
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def columns(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Aligned lines that are never wrapped or cut; ``align`` has < or > for each column.

    The last cell of a short row runs on over the columns that it lacks.
    """
    cells = [[printable(cell) for cell in row] for row in rows]
    sized = [row if len(row) == len(align) else row[:-1] for row in cells]
    widths = [max((width(r[c]) for r in sized if c < len(r)), default=0) for c in range(len(align))]

    def padded(cell: str, column: int) -> str:
        gap = " " * (widths[column] - width(cell))
        return gap + cell if align[column] == ">" else cell + gap

    return ["  ".join(map(padded, row, range(len(row)))).rstrip() for row in cells]


@contextlib.contextmanager
def progress_bar(label: str, instance: Instance) -> Iterator[Callable[[Progress], None] | None]:
    """A progress callback, if standard error is a terminal. The bar shows once a run is long."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[best]}  Ctrl-C keeps the best so far", markup=False),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(printable(label), total=1, best="")
    due = time.monotonic() + _QUIET_SECONDS

    def update(state: Progress) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + 0.1
            best = "" if state.cost is None else f"best {Costing(instance).format(state.cost)}"
            bar.update(task, completed=state.fraction, best=best)
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
