"""The lowest version that each dependency allows. ``make lowest`` runs the whole suite on them."""

import sys

import pytest

from tests.installs.conftest import ROOT, run
from tests.test_dependencies import requirements

# One process, since most of the time goes into imports.
SESSION = """
import hfs_bench, hfs_core as hfs
from hfs_cli import main

def command(line):
    main(line.split(), standalone_mode=False)

assert hfs.plugins().problems == [], hfs.plugins().problems
command("template orders.xlsx")
command("solve orders.xlsx -H neh --evaluator numpy -o plan.xlsx -o plan.html -o plan.png")
command("check orders.xlsx plan.xlsx")
# By Johnson's rule the optimum is 10.
shop = hfs.Instance([[2, 1], [1, 1], [5, 3]])
assert hfs.solve(shop, "cpsat", evaluator="numpy").makespan == 10
assert hfs.evaluator(shop, name="numba").schedule([1, 2, 0]).makespan == 10
command("generate --jobs 6 --stages 2 --machines 2 --count 3 --out shops")
command("bench shops -H neh -H palmer --evaluator numpy --workers 1 --out trial")
"""


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="they have no wheels for later Pythons")
def test_a_short_session_on_the_lowest_versions(clean, repository, wheels):
    libraries = {
        str(each)
        for folder in (ROOT, *ROOT.glob("plugins/*"))
        for each in requirements(folder / "pyproject.toml", "project")
        if not each.name.startswith("hfs-")
    }
    # The core is built here, with the lowest builder too.
    builder = next(requirements(ROOT / "pyproject.toml", "build-system"))
    (clean.folder / "builder.txt").write_text(str(builder).replace(">=", "=="))
    lowest = "--resolution", "lowest-direct", "--build-constraints", "builder.txt", "--no-sources"
    plugins = [wheel for name, wheel in wheels.items() if name != "core"]
    clean.uv_pip("install", "--no-compile", *lowest, repository, *plugins, *libraries)
    assert "\nnumpy==2.0.0\n" in clean.uv_pip("freeze")
    assert "Feasible" in run(clean.python, "-c", SESSION, cwd=clean.folder)
    assert (clean.folder / "trial" / "report.html").exists()
