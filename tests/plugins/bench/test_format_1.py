"""A folder that hfs-bench 0.1.0 wrote.

Its shop has one machine a stage and the times (3, 1), (1, 3): 7 as listed, else 5.
"""

import contextlib
import sqlite3
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import hfs_bench
import hfs_core
from hfs_bench import launching
from hfs_bench.storage import store
from hfs_core import HfsError, InputError, Instance

PAIR = Instance([[3, 1], [1, 3]], name="pair")


def connected(folder):
    return contextlib.closing(sqlite3.connect(folder / "runs.sqlite"))


def content(folder):
    with connected(folder) as database:
        return database.execute("PRAGMA user_version").fetchone()[0], list(database.iterdump())


@pytest.fixture
def old(tmp_path):
    (folder := tmp_path / "out").mkdir()
    with connected(folder) as database:
        database.executescript(Path(__file__).with_name("format_1.sql").read_text())
    return folder


def assert_whole(experiment):
    assert experiment.summary.set_index("heuristic").arpd.to_dict() == {"neh": 0, "as_given": 40}
    assert experiment.results[["objective", "cost"]].values.tolist() == [
        ["makespan", 5],
        ["makespan", 7],
    ]
    best = experiment.result("pair")
    assert best.sequence == ["J2", "J1"] and not hfs_core.check(PAIR, best.schedule)


def test_it_reports_without_a_change_to_its_runs(old):
    before = (old / "runs.sqlite").read_bytes()
    assert_whole(hfs_bench.report(old, schedules=True))
    assert "folder format 1" in (old / "report.html").read_text(encoding="utf-8")
    assert len(list(old.glob("schedules/*/seed0/pair.json"))) == 2
    assert (old / "runs.sqlite").read_bytes() == before


def test_it_opens_where_nothing_can_be_written(old, monkeypatch):
    """SQLite's own read-only mode, since file permissions do not bind root."""
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **more: connect(f"{path.as_uri()}?mode=ro", uri=True)
    )
    assert_whole(hfs_bench.Experiment(old))


def test_it_migrates_to_what_a_new_folder_is(old, tmp_path):
    layouts = []
    for folder in (old, tmp_path / "new"):
        with store.writing(folder), connected(folder) as database:
            layouts.append(database.execute("PRAGMA table_info(runs)").fetchall())
    assert layouts[0] == layouts[1] and content(old)[0] == 2
    assert_whole(hfs_bench.Experiment(old))


def test_it_resumes_with_the_runs_whose_code_is_the_same(old, bench, monkeypatch):
    before, enter = hfs_bench.Experiment(old), launching.enter
    stored = before._records.plan.heuristics["neh"]
    monkeypatch.setattr(launching, "enter", lambda *a: attrs.evolve(enter(*a), fingerprint=stored))
    after = bench("neh", PAIR, seeds=2)
    assert after.results.cost.tolist() == [5, 5]
    assert after.results.cpu_seconds[0] == before.results.cpu_seconds[0]
    with store.reading(old) as runs:
        assert len(runs.outcomes()) == 3


def test_a_migration_that_fails_at_its_end_loses_nothing(old, monkeypatch):
    before = content(old)
    failing = store._FROM_FORMAT_1.replace("COMMIT", "SELECT * FROM absent; COMMIT")
    monkeypatch.setattr(store, "_FROM_FORMAT_1", failing)
    with pytest.raises(HfsError, match="runs stored so far are kept"), store.writing(old):
        pass
    assert content(old) == before


def test_a_migration_that_is_killed_at_its_end_loses_nothing(old):
    before = content(old)
    code = """if True:
        import os, pathlib, sqlite3, sys
        from hfs_bench.storage import store
        connect = sqlite3.connect
        def dying(*arguments, **more):
            database = connect(*arguments, **more)
            database.set_trace_callback(lambda sql: "COMMIT" in sql and os._exit(9))
            return database
        sqlite3.connect = dying
        with store.writing(pathlib.Path(sys.argv[1])): pass
    """
    assert subprocess.run([sys.executable, "-c", code, old], check=False).returncode == 9
    assert (old / "runs.sqlite-journal").stat().st_size
    assert_whole(hfs_bench.Experiment(old))
    assert content(old) == before
    with store.writing(old):
        assert_whole(hfs_bench.Experiment(old))


def test_a_newer_format_is_refused(old):
    with connected(old) as database:
        database.execute("PRAGMA user_version = 4")
    with pytest.raises(InputError, match="format version 4"):
        hfs_bench.Experiment(old)
