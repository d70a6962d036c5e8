"""Whatever is wrong with the disk cache, a kernel is compiled again and gives the right answer."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import hfs_numba
from hfs_numba.kernels import compiled, ready
from tests.plugins.numba.processes import finished, run_python, start_python

SOURCE = "def total(values):\n    return values[0] + values[1]\n"


@pytest.fixture
def run_anew(tmp_path, monkeypatch):
    """Runs a kernel as a new process would, and says whether it came from the cache."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    path = tmp_path / "tiny.py"
    path.write_text(SOURCE)

    def run(dtype=np.int64):
        names = {"__name__": __name__}
        exec(compile(SOURCE, path, "exec"), names)
        kernel, values = compiled(names["total"]), np.array([3, 4], dtype)
        assert ready(kernel, values)(values) == 7
        return "loaded" if kernel.stats.cache_hits else "compiled"

    return run


def cache_files(folder):
    files = [path for path in (folder / "cache").rglob("*") if path.is_file()]
    assert files
    return files


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-1],
        lambda content: content[:1000] + bytes(500) + content[1500:],
    ],
    ids=["empty", "half", "one byte short", "a hole of zeros"],
)
def test_a_damaged_cache_heals(run_anew, tmp_path, damage):
    assert [run_anew(), run_anew()] == ["compiled", "loaded"]
    for path in cache_files(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    assert [run_anew(), run_anew()] == ["compiled", "loaded"]


def test_code_for_other_types_is_never_loaded(run_anew, tmp_path):
    run_anew(np.int64), run_anew(np.int32)
    first, second = cache_files(tmp_path)
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1])
    second.write_bytes(contents[0])
    assert [run_anew(np.int64), run_anew(np.int32)] == ["compiled"] * 2
    assert [run_anew(np.int64), run_anew(np.int32)] == ["loaded"] * 2


def test_a_file_that_can_be_neither_read_nor_replaced(run_anew, tmp_path):
    run_anew()
    [path] = cache_files(tmp_path)
    path.unlink()
    path.mkdir()
    assert [run_anew(), run_anew()] == ["compiled"] * 2
    assert list(path.parent.iterdir()) == [path]


@pytest.fixture
def program(tmp_path):
    (path := tmp_path / "program.py").write_text(
        "import sys, numpy\nfrom hfs_numba.kernels import compiled, ready\n"
        f"@compiled\n{SOURCE}"
        "values = numpy.array([3, 4], sys.argv[1])\nprint(ready(total, values)(values))"
    )
    return path


def test_first_runs_at_once_each_keep_their_code(program, tmp_path):
    for first_time in True, False:
        runs = [
            start_python(program, dtype, NUMBA_CACHE_DIR=tmp_path / "cache")
            for dtype in ("int64", "int64", "int32")
        ]
        done = [finished(run) for run in runs]
        assert [each.stdout for each in done] == ["7\n"] * 3
        assert any("compiling" in each.stderr for each in done) == first_time


def with_home(folder):
    return dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], folder) | {
        "NUMBA_CACHE_DIR": ""
    }


def test_a_read_only_install_compiles_once(program, tmp_path):
    # A file in the place of a folder stops even the superuser from writing there.
    (tmp_path / "__pycache__").touch()
    runs = [run_python(program, "int64", **with_home(tmp_path / "home")) for _ in range(2)]
    assert ["compiling" in each.stderr for each in runs] == [True, False]


def test_a_read_only_install_runs_with_no_cache_at_all(tmp_path):
    package = tmp_path / "site" / "hfs_numba"
    shutil.copytree(Path(hfs_numba.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "__pycache__").touch()
    (tmp_path / "blocked").touch()
    command = "-m", "hfs_core", "solve", "-H", "palmer"
    done = run_python(*command, PYTHONPATH=package.parent, **with_home(tmp_path / "blocked"))
    assert "numba evaluator" in done.stdout
