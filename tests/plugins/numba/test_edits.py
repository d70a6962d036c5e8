"""After an edit in a notebook, the new code runs."""

import sys
import types

import numpy as np
import pytest

import hfs_core as hfs
from hfs_numba.fingerprints import fingerprint
from hfs_numba.kernels import ready
from tests.plugins.numba.processes import run_python
from tests.shops import random_shop

IMPORTS = "import math, numba, numpy as np\nfrom hfs_numba.kernels import compiled, inner\n"
VALUES = "K, TABLE = 2, np.array([100, 200])\n"
HELPER = "@inner\ndef helper(x):\n    return x * K\n"
KERNEL = "@compiled\ndef kernel(x):\n    return helper(x) + TABLE[0] + 1\n"


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Starts a session, and gives the function that runs a cell. It returns the variables."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    # All cells have one file that never changes, so only their code can tell them apart.
    (path := tmp_path / "cell.py").touch()

    def start(*cells):
        module = types.ModuleType("notebook")
        monkeypatch.setitem(sys.modules, "notebook", module)

        def run(cell):
            exec(compile(cell, path, "exec"), vars(module))
            return module

        for cell in IMPORTS, *cells:
            run(cell)
        return run

    return start


def at_ten(variables):
    return ready(variables.kernel, 10)(10)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (KERNEL.replace("+ 1", "+ 5"), 20 + 100 + 5),
        (HELPER.replace("x * K", "x + K"), 12 + 100 + 1),
        ("K = 3", 30 + 100 + 1),
        ("K = 3\n" + KERNEL, 30 + 100 + 1),
        ("TABLE[0] = 700", 20 + 700 + 1),
    ],
    ids=["constant", "helper", "helper's global", "global and kernel again", "array in place"],
)
def test_an_edited_kernel(notebook, edit, expected):
    run = notebook(VALUES, HELPER, KERNEL)
    old = ready(run("").kernel, 10)
    assert (old(10), at_ten(run(edit)), old(10)) == (121, expected, 121)
    # The next sessions find each version's own code on the disk.
    for cells, value in ([edit], expected), ([], 121):
        variables = notebook(VALUES, HELPER, KERNEL, *cells)("")
        assert at_ten(variables) == value
        assert variables.kernel.stats.cache_hits


def test_a_kernel_that_is_called_without_ready(notebook):
    run = notebook(VALUES, HELPER)
    assert [run(f"K = {k}\n{KERNEL}").kernel(10) for k in (2, 4)] == [121, 141]


@pytest.mark.parametrize("decorator", ["numba.njit", "numba.njit('int64(int64)')"])
def test_a_helper_of_plain_numba_in_another_module(notebook, decorator):
    other = notebook(VALUES, HELPER.replace("inner", decorator))("")
    variables = notebook(VALUES, KERNEL.replace("helper", "other.helper"))("")
    variables.other = other
    before, other.K = at_ten(variables), 7
    assert (before, at_ten(variables)) == (121, 171)


def test_versions_from_other_processes_do_not_mix(tmp_path):
    """Each process numbers its functions alike, so both versions would have the same symbols."""
    (program := tmp_path / "program.py").write_text(
        f"{IMPORTS}import sys\nfrom hfs_numba.kernels import ready\n{VALUES}{HELPER}{KERNEL}"
        "for K in map(int, sys.argv[1:]):\n    print(ready(kernel, 10)(10))"
    )
    runs = [run_python(program, *ks, NUMBA_CACHE_DIR=tmp_path / "c") for ks in ([2], [3], [2, 3])]
    assert runs[2].stdout.split() == ["121", "131"]
    assert "compiling" not in runs[2].stderr


@pytest.mark.parametrize(
    ("cell", "edit"),
    [
        ("SIGN = 1\ndef index(job): return SIGN * job.time", "SIGN = -1"),
        ("S = np.ones(1)\ndef index(job): return S[0] * job.time", "S[0] = -1"),
        (
            "@numba.njit\ndef key(x): return x\ndef index(job): return key(job.time)",
            "@numba.njit\ndef key(x): return -x",
        ),
        (
            "S = 1\n@numba.njit\ndef key(x): return S * x\ndef index(job): return key(job.time)",
            "S = -1",
        ),
    ],
    ids=["global", "array in place", "helper", "helper's global"],
)
def test_an_edited_index(notebook, cell, edit):
    """The edit turns shortest first into longest first."""
    run, shop = notebook(cell), random_shop(12, 3)
    rule = hfs.Rule("mine", index=run("").index)

    def under(rule):
        return hfs.solve(shop, lambda _: range(12), rule=rule, evaluator="numba").schedule

    assert under(rule) == under("spt") != under("lpt")
    run(edit)
    assert under(rule) == under("lpt")


def test_what_counts_in_a_fingerprint(notebook):
    def of(cell):
        return fingerprint(notebook(cell)("").f)

    recursive = "def f(x): return g(x)\ndef g(x): return f(x - 1) if x else {}"
    closure = "def make(k): return lambda x: x * k\nf = make({})"
    cells = [
        *(form.format(k) for form in (recursive, closure) for k in (1, 1.0, True, 2)),
        *(f"def f(x, k={k}): return x * k" for k in (1, 2)),
        *(f"from math import {name} as g\ndef f(x): return g(x)" for name in ("sin", "cos")),
        *(f"def f(x): return math.{name}(x)" for name in ("sin", "cos")),
        *(f"T = np.zeros(2, '{kind}')\ndef f(x): return T[x]" for kind in ("i8", "f8")),
        *(f"K = {k}\ndef f(x): return [K for _ in x]" for k in (1, 2)),
        *(f"@numba.njit(fastmath={fast})\ndef f(x): return x" for fast in (True, False)),
    ]
    assert len({of(cell) for cell in cells}) == len(cells)
    plain = "def f(job): return job.due"
    assert of(plain) == of(f"due, unused = [5], 6\n\n{plain}")
    assert fingerprint(np.sin, np.cos) != fingerprint(np.cos, np.sin)


def test_every_kernel_has_the_same_fingerprint_in_the_next_process():
    code = """
import importlib, pkgutil
from importlib.metadata import entry_points
from hfs_numba.fingerprints import fingerprint
for point in entry_points(group="hfs"):
    if point.dist.name in ("hfs-anneal", "hfs-blocking", "hfs-factory", "hfs-nowait", "hfs-numba"):
        folders = getattr(point.load(), "__path__", [])
        for each in pkgutil.walk_packages(folders, point.module + "."):
            for name, value in vars(importlib.import_module(each.name)).items():
                if hasattr(value, "overloads"):
                    print(each.name, name, fingerprint(value))
print(fingerprint(lambda x: x in {"a", "b", "c", "d"}))
"""
    first, second = (run_python("-c", code, PYTHONHASHSEED=seed).stdout for seed in (1, 2))
    assert first == second
    assert first.count("\n") > 20
