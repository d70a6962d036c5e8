"""How long commands take from start to exit: ``python -m benchmarks.startup [OLD_HFS]``.

With the path of an older release's ``hfs`` command, it compares their first plans too.
"""

import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import best_times, machine, print_table

HFS = str(Path(sys.executable).with_name("hfs"))
COMMANDS = {
    'python -c "import numpy"': [sys.executable, "-c", "import numpy"],
    "hfs list": [HFS, "list"],
    "hfs solve -H neh": [HFS, "solve", "-H", "neh"],
    "hfs solve": [HFS, "solve"],
}
run = functools.partial(subprocess.run, check=True, capture_output=True)


def first_plan(hfs: str, book: Path) -> None:
    with tempfile.TemporaryDirectory() as empty:
        run([hfs, "solve", book], env=os.environ | {"NUMBA_CACHE_DIR": empty})


def first_plans(commands: list[str]) -> list[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        books = {hfs: Path(folder, f"{number}.xlsx") for number, hfs in enumerate(commands)}
        for hfs, book in books.items():
            run([hfs, "template", book])
        taken = best_times(
            {hfs: functools.partial(first_plan, hfs, books[hfs]) for hfs in books}, 3
        )
    return [
        [hfs, f"{time:.1f} s", f"{time / taken[commands[0]]:.2f}"] for hfs, time in taken.items()
    ]


if __name__ == "__main__":
    print(machine())
    tasks = {name: functools.partial(run, command) for name, command in COMMANDS.items()}
    taken = best_times(tasks, rounds=10)
    numpy = next(iter(taken.values()))
    rows = ([f"`{name}`", f"{time:.2f} s", f"{time / numpy:.1f}"] for name, time in taken.items())
    print_table(["Command", "Time", "Ratio"], rows)
    heading = ["The template, with an empty cache", "Time", "Ratio"]
    print_table(heading, first_plans([*sys.argv[1:], HFS]))
