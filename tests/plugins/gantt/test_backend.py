"""Matplotlib reads MPLBACKEND as it is imported, so each case has a process of its own.

They also hold that no library is imported before it is needed.
"""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import os, sys, hfs_core, hfs_gantt
hfs_gantt.hfs_writers()
assert not [m for m in sys.modules if m.startswith(("hfs_gantt.", "matplotlib", "jinja2"))]
result = hfs_core.solve(hfs_core.Instance([[1, 2], [2, 1]]), "dispatch", evaluator="numpy")
for step in {steps}:
    if step == "draw":
        hfs_gantt.draw(result).figure.savefig("drawn.png")
    else:
        hfs_core.write(result, "plan." + step)
        assert ("matplotlib" if step == "html" else "matplotlib.pyplot") not in sys.modules
import matplotlib
print(os.environ["MPLBACKEND"], dict.get(matplotlib.rcParams, "backend"))
"""


@pytest.mark.parametrize(
    ("backend", "steps", "is_chosen"),
    [
        ("not_installed", ["html", "svg", "png", "pdf", "draw"], False),
        ("not_installed", ["draw"], False),
        ("module://not_installed", ["png", "draw"], True),
        ("pdf", ["png", "draw"], True),
    ],
)
def test_any_backend_gives_pictures_and_the_users_choice_stays(tmp_path, backend, steps, is_chosen):
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(steps=steps)],
        env=environment | {"MPLBACKEND": backend},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    kept, used = done.stdout.split()
    assert kept == backend and (used == backend) == is_chosen
    assert sum(file.stat().st_size > 1000 for file in tmp_path.iterdir()) == len(steps)
    assert ("cannot load its backend" in done.stderr) == backend.startswith("module://")
