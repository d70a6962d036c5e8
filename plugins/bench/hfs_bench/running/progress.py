"""The progress bar, with the time left."""

import contextlib
import datetime
import sys
import time
from collections.abc import Callable, Iterator

from hfs_bench.running.tasks import Task
from hfs_bench.storage.plan import NO_LIMIT


def _work(task: Task) -> float:
    """A guess at a run's seconds."""
    if task.key.time_limit not in (0, NO_LIMIT):
        counts_evaluations = task.key.fingerprint.endswith("evaluations")
        return task.key.time_limit * (1e-9 * task.instance.times.size if counts_evaluations else 1)
    return 1e-7 * task.instance.n_jobs**2 * task.instance.n_stages


@contextlib.contextmanager
def progress_bar(tasks: list[Task], stored: int) -> Iterator[Callable[[Task], None]]:
    """Gives the function to call for each finished task. Only a terminal sees the bar."""
    if not sys.stderr.isatty():
        yield lambda task: None
        return
    from rich import console, progress

    total, done, count = sum(map(_work, tasks)), 0.0, stored
    began = time.monotonic()
    columns = progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}"
    with progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, refresh_per_second=2
    ) as bar:
        row = bar.add_task("starting the workers", total=total)

        def advance(task: Task) -> None:
            nonlocal done, count
            done, count = done + _work(task), count + 1
            text = f"{count:,} of {stored + len(tasks):,} runs"
            if done > total / 100:
                left = round((time.monotonic() - began) * max(0, total / done - 1))
                text += f", {datetime.timedelta(seconds=left)} left"
            bar.update(row, completed=done, description=text)

        yield advance
