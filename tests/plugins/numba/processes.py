"""Numba reads its settings when it is imported, so other settings need another process."""

import os
import subprocess
import sys
from pathlib import Path


def start_python(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        cwd=Path(__file__).parents[3],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finished(process, code=0):
    try:
        stdout, stderr = process.communicate()
    finally:
        process.kill()
    assert process.returncode == code, stdout + stderr
    return subprocess.CompletedProcess(process.args, code, stdout, stderr)


def run_python(*arguments, code=0, **environment):
    return finished(start_python(*arguments, **environment), code)
