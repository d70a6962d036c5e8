"""Plugins that were written for release 0.1.0, unchanged on today's core."""

import shutil
import subprocess

import pytest

from tests.installs.conftest import ROOT, run

RELEASE = "e075051"
CHECKS = """
from importlib.metadata import version
from hfs_core.testing import check_heuristic

for name in "neh", "mch":
    check_heuristic(name)
print(version("hfs-neh"), version("hfs-mch"), version("hfs-core"))
"""


def test_the_first_releases_own_heuristics_pass_the_checks(clean, wheels, tmp_path):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT, capture_output=True).returncode:
        pytest.skip(f"this clone lacks {RELEASE}, the commit of release 0.1.0")
    archive = tmp_path / "release.zip"
    run("git", "archive", "-o", archive, RELEASE, "plugins/neh", "plugins/mch", cwd=ROOT)
    shutil.unpack_archive(archive, tmp_path)
    others = (path for name, path in wheels.items() if name not in ("neh", "mch", "bundle"))
    clean.uv_pip("install", *others, *(tmp_path / "plugins").iterdir())
    neh, mch, core = run(clean.python, "-c", CHECKS, cwd=clean.folder).split()
    assert neh == mch == "0.1.0" != core


def test_a_users_plugins_pass_their_own_checks(data, clean, wheels, tmp_path):
    if not (data / "released").is_dir():
        pytest.skip("the outside data has no folder called released")
    released = shutil.copytree(data / "released", tmp_path / "released")
    plugins = list(released.glob("hfs-*"))
    assert len(plugins) == 5
    clean.uv_pip("install", *wheels.values(), *plugins)
    assert clean.heuristics() >= {"ig", "ga", "lastfree", "anneal"}
    assert run(clean.python, released / "check_all.py", cwd=clean.folder).count(" ok ") == 7
