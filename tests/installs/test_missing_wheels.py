"""Platforms and Pythons for which OR-Tools or Numba has no wheel."""

import subprocess

import pytest

from tests.installs.conftest import UV, run

BOTH = {"numba", "ortools"}


@pytest.mark.parametrize(
    ("platform", "python", "expected"),
    [
        ("x86_64-manylinux_2_28", "3.14", BOTH),
        ("x86_64-manylinux_2_28", "3.15", {"numba"}),
        ("aarch64-manylinux_2_28", "3.11", BOTH),
        ("aarch64-apple-darwin", "3.14", BOTH),
        ("x86_64-apple-darwin", "3.13", BOTH),
        ("x86_64-apple-darwin", "3.14", {"ortools"}),
        ("x86_64-pc-windows-msvc", "3.14", BOTH),
        ("aarch64-pc-windows-msvc", "3.11", set()),
        ("aarch64-pc-windows-msvc", "3.13", {"numba"}),
    ],
)
def test_only_wheels_that_exist_are_asked_for(wheels, tmp_path, platform, python, expected):
    wanted = tmp_path / "wanted.txt"
    names = "core", "numba", "anneal", "cpsat"
    wanted.write_text("\n".join(f"hfs-{name} @ {wheels[name].as_uri()}" for name in names))
    target = "--python-platform", platform, "--python-version", python
    pins = run(UV, "pip", "compile", wanted, "--only-binary", ":all:", *target, cwd=tmp_path)
    assert {line.split("==")[0] for line in pins.splitlines()} & BOTH == expected


def test_without_them_hfs_plans_and_says_what_is_missing(clean, wheels):
    clean.uv_pip("install", *wheels.values())
    clean.uv_pip("uninstall", "llvmlite", *BOTH)

    def hfs(*arguments):
        command = clean.python.with_name("hfs"), *arguments
        return subprocess.run(command, cwd=clean.folder, capture_output=True, text=True)

    assert not clean.heuristics() & {"anneal", "cpsat"}
    missing = clean.hfs("list").split("Not available here")[1]
    assert all(name in missing for name in ("hfs-anneal", "hfs-cpsat", "hfs-numba"))
    planned = hfs("solve", "-o", "plan.xlsx", "-o", "plan.png")
    assert planned.returncode == 0
    assert "numpy evaluator" in planned.stdout
    assert "not installed" not in planned.stdout + planned.stderr
    for option, name, library in [
        ("-H", "cpsat", "OR-Tools"),
        ("-H", "anneal", "Numba"),
        ("--evaluator", "numba", "Numba"),
    ]:
        refused = hfs("solve", option, name)
        assert refused.returncode != 0
        assert f"needs {library}" in refused.stderr
