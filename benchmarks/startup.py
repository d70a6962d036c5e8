"""How long commands take from start to exit: ``python -m benchmarks.startup``."""

import functools
import subprocess
import sys
from pathlib import Path

from benchmarks.measuring import best_times, machine, print_table

HFS = str(Path(sys.executable).with_name("hfs"))
COMMANDS = {
    'python -c "import numpy"': [sys.executable, "-c", "import numpy"],
    "hfs list": [HFS, "list"],
    "hfs solve -H neh": [HFS, "solve", "-H", "neh"],
    "hfs solve": [HFS, "solve"],
}

if __name__ == "__main__":
    print(machine())
    run = functools.partial(subprocess.run, check=True, capture_output=True)
    tasks = {name: functools.partial(run, command) for name, command in COMMANDS.items()}
    taken = best_times(tasks, rounds=10)
    numpy = next(iter(taken.values()))
    rows = ([f"`{name}`", f"{time:.2f} s", f"{time / numpy:.1f}"] for name, time in taken.items())
    print_table(["Command", "Time", "Ratio"], rows)
