"""Experiments in other people's settings."""

import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("backend", "is_chosen"), [("not_installed", False), ("module://not_installed", True)]
)
def test_a_report_needs_no_backend_and_the_users_choice_stays(bench, tmp_path, backend, is_chosen):
    bench(["palmer", "neh"])
    code = "import os, hfs_bench; hfs_bench.report('out'); import matplotlib as m; "
    code += "print(os.environ['MPLBACKEND'], dict.get(m.rcParams, 'backend'))"
    environment = os.environ | {"MPLBACKEND": backend}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=tmp_path)
    kept, used = output.decode().split()
    assert kept == backend and (used == backend) == is_chosen
    assert (tmp_path / "out/figures/arpd.pdf").read_bytes().startswith(b"%PDF")
