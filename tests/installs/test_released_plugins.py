"""Plugins that were written for a release, unchanged on today's core."""

import shutil
import subprocess

import pytest

from tests.installs.conftest import ROOT, run

CHECKS = """
import sys
from hfs_core.testing import check_heuristic, check_variant

for name in "neh", "mch":
    check_heuristic(name)
for name in sys.argv[1:]:
    check_variant(name)
"""


# The manual of 0.2.0 says to copy `plugins/nowait` for a fast variant of your own.
@pytest.mark.parametrize(
    ("commit", "variants"),
    [("e075051", {}), ("ddc8942", {"nowait": "no_wait"})],
    ids=["0.1.0", "0.2.0"],
)
def test_a_releases_own_plugins_pass_the_checks(holding, wheels, tmp_path, commit, variants):
    if subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True).returncode:
        pytest.skip(f"this clone lacks {commit}, the commit of that release")
    archive, old = tmp_path / "release.zip", ["neh", "mch", *variants]
    run("git", "archive", "-o", archive, commit, *(f"plugins/{name}" for name in old), cwd=ROOT)
    shutil.unpack_archive(archive, tmp_path)
    others = (path for name, path in wheels.items() if name not in (*old, "bundle"))
    clean = holding(*others, *(tmp_path / "plugins").iterdir())
    assert clean.uv_pip("freeze").count((tmp_path / "plugins").as_uri()) == len(old)
    run(clean.python, "-c", CHECKS, *variants.values(), cwd=clean.folder)


def test_a_users_plugins_pass_their_own_checks(data, holding, wheels, tmp_path):
    if not (data / "released").is_dir():
        pytest.skip("the outside data has no folder called released")
    released = shutil.copytree(data / "released", tmp_path / "released")
    plugins = list(released.glob("hfs-*"))
    assert len(plugins) == 5
    clean = holding(*wheels.values(), *plugins)
    assert clean.heuristics() >= {"ig", "ga", "lastfree", "anneal"}
    assert run(clean.python, released / "check_all.py", cwd=clean.folder).count(" ok ") == 7
