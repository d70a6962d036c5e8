"""Every kernel of every installed plugin, built for each family of CPU, whatever this one is."""

import importlib
import json
import re
from importlib.metadata import entry_points
from pathlib import Path

import pytest
from numba.extending import is_jitted

from tests.plugins.numba import workloads
from tests.plugins.numba.cross_compiling import ARM, FAMILIES, X86
from tests.plugins.numba.processes import run_python

ELF_MACHINES = {X86: 62, ARM: 183}
AVX512 = {"avx2.permd", "avx512.vpermi2var.d.512", "avx512.vpermi2var.hi.512"}
INTRINSICS = {
    "AVX2": {"avx2.permd", "avx2.pshuf.b", "avx2.packusdw", "avx2.packuswb"},
    "AVX-512": AVX512,
    "AVX-512 with VBMI": {*AVX512, "avx512.vpermi2var.qi.512"},
}


def installed_kernels():
    """The names of the `compiled` functions. A module that never uses the word is not imported."""
    for entry in entry_points(group="hfs"):
        top = Path(importlib.import_module(entry.module.partition(".")[0]).__file__)
        root, paths = (
            (top.parents[1], top.parent.rglob("*.py"))
            if top.stem == "__init__"
            else (top.parent, [top])
        )
        for path in paths:
            if re.search(r"@[\w.]*compiled\b|\bcompiled\(", path.read_text("utf-8")):
                name = ".".join(path.relative_to(root).with_suffix("").parts)
                for value in vars(importlib.import_module(name.removesuffix(".__init__"))).values():
                    if is_jitted(value) and not value.targetoptions.get("no_cpython_wrapper"):
                        yield f"{value.__module__}.{value.__name__}"


# One test, so that parallel workers do not each make the builds.
@pytest.mark.timeout(900)
def test_every_kernel_compiles_for_every_cpu_and_gives_the_same_results(tmp_path):
    path = tmp_path / "report.json"
    command = "-Wignore", "-m", "tests.plugins.numba.cross_compiling", path
    run_python(*command)
    report = json.loads(path.read_text())

    installed = set(installed_kernels())
    assert {"hfs_numba.general.batch", "hfs_anneal.kernels.sweeps.sweep"} <= installed
    assert installed - set(report["kernels"]) == set(), "add a line to workloads.py that runs these"

    expected = report["expected"]
    for name, family in FAMILIES.items():
        build = report["families"][name]
        used = {each.removeprefix("llvm.x86.") for each in build["intrinsics"]}
        assert used == INTRINSICS.get(name, set()), name
        if not family.runs_here():
            header = bytes.fromhex(build["machine code"])
            assert (header[:4], header[18]) == (b"\x7fELF", ELF_MACHINES[family.triple]), name
        if family.runs_here() or used >= AVX512:  # Where the CPU lacks these, they are emulated.
            differing = [work for work in expected if build["results"][work] != expected[work]]
            assert differing == [], name


def test_numba_itself_aimed_at_a_cpu_without_avx():
    """The builds above are not optimised; this one is what such a CPU really gets."""
    program = (
        "from tests.plugins.numba.workloads import *;"
        "print(solved(SHORT_KEYS, 'neh', evaluator='numba'))"
    )
    done = run_python("-c", program, NUMBA_CPU_NAME="generic")
    assert json.loads(done.stdout) == workloads.solved(workloads.SHORT_KEYS, "neh")
