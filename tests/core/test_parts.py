"""One shop in several files or a folder, through a reader that a stranger could write."""

import pytest

import hfs_core

PLUGIN = """
from hfs_core import Instance, Reader, hookimpl

def read(sources):
    return Instance([s.text.split()[1:] for s in sources], jobs=[s.path.stem for s in sources])

@hookimpl
def hfs_readers():
    return [Reader("rows", lambda s: 99 * s.data.startswith(b"job "), read_parts=read)]
"""


@pytest.fixture
def run(hfs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"extra/rows.py": PLUGIN, "shop/b.json": "job 4 5", "shop/a.json": "job 2 3"}
    files |= {"shop/.lock": "job 1 1", "shop/~$a.json": "job 1 1", "shop/empty.txt": ""}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return lambda *words: hfs("--plugins-dir", "extra", "--disable", "tables", *words)


def test_a_folder_is_read_by_name_and_files_as_given(run):
    hfs_core.load_plugins("extra")
    assert hfs_core.read("shop", format="rows").times.tolist() == [[2, 3], [4, 5]]
    assert hfs_core.read(["shop/b.json", "shop/a.json"], format="rows").jobs == ("b", "a")


def test_a_plan_in_the_folder_is_named_and_may_be_written_again(run):
    for _ in range(2):
        solved = run("solve", "shop", "-H", "dispatch", "-o", "shop/plan.json")
        assert solved.stdout.startswith("Read shop: 2 jobs")
    assert "empty.txt, plan.json" in solved.stderr
    assert "Feasible" in run("check", "shop/a.json", "shop/b.json", "shop/plan.json").stdout
    assert "2 jobs" in run("compare", "shop/a.json", "shop/b.json", "-H", "dispatch").stdout


@pytest.mark.parametrize("files", [["shop"], ["shop/a.json", "shop/b.json"]])
def test_no_part_is_overwritten(run, tmp_path, files):
    assert "overwrite the input" in run("solve", *files, "-o", "shop/b.json").stderr
    assert (tmp_path / "shop/b.json").read_text() == "job 4 5"


def test_a_reader_of_single_files_is_never_given_several(run, tmp_path):
    (tmp_path / "c.txt").write_text("1 1\n1\n5")
    assert "c.txt cannot be read together" in run("solve", "shop/a.json", "c.txt").stderr
    assert "several files" in run("solve", "c.txt", "shop", "--format", "benchmark").stderr
    assert "has no file that is part" in run("solve", "extra").stderr
