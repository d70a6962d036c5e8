"""Other machines, other Pythons, and plugins that are absent or cannot run."""

import json
import sys
import time

import pytest

import hfs_core
from hfs_core.decoding import run

BROKEN = """
from hfs_core import Evaluator, EvaluatorUnavailable, hookimpl

class Broken(Evaluator):
    name, speed = "broken", 1e9

    def score(self, sequences):
        raise EvaluatorUnavailable("its kernel does not compile")

@hookimpl
def hfs_evaluators():
    return [Broken]
"""


@pytest.mark.parametrize("spec", ["neh", "dispatch", "neh(order=cds1, reverse=true)"])
def test_the_next_evaluator_takes_over_and_that_is_said_once(hfs, tmp_path, spec):
    (tmp_path / "broken.py").write_text(BROKEN)
    done = hfs("--plugins-dir", tmp_path, "compare", "-H", spec, "-H", "jbh1", "--json")
    rows = {row["heuristic"]: row for row in json.loads(done.stdout)["results"]}
    assert done.stderr.count("its kernel does not compile") == 1
    assert (
        rows[spec]["makespan"] == hfs_core.solve(hfs_core.read(), spec, 0, None, "numpy").makespan
    )
    assert "broken" not in {row["evaluator"] for row in rows.values()}


def test_an_evaluator_that_the_user_named_is_an_error(hfs, tmp_path):
    (tmp_path / "broken.py").write_text(BROKEN)
    done = hfs("--plugins-dir", tmp_path, "solve", "-H", "neh", "--evaluator", "broken")
    assert done.exit_code == 2
    assert "evaluator broken (from broken.py) cannot run here: its kernel" in done.stderr


def test_a_missing_library_is_named_only_where_it_matters(hfs, tmp_path):
    source = "import hfs_core\nraise hfs_core.MissingDependency('it needs Gurobi')"
    (tmp_path / "milp.py").write_text(source)
    assert (
        "Not available here\n  milp.py: it needs" in hfs("--plugins-dir", tmp_path, "list").stdout
    )
    assert "Gurobi" in hfs("--plugins-dir", tmp_path, "solve", "-H", "milp").stderr
    assert "Gurobi" not in hfs("--plugins-dir", tmp_path, "solve", "-H", "neh").stderr


@pytest.mark.parametrize("arguments", [("bench", "bench"), ("mch", "solve", "-H", "mch")])
def test_an_absent_name_points_to_plugins(hfs, arguments):
    done = hfs("--disable", *arguments)
    assert done.exit_code == 2
    assert "come from plugins" in done.stderr and "pip install . plugins/*" in done.stderr


def test_the_default_is_explained(hfs):
    others = ",".join(set(hfs_core.plugins().heuristics) & {"anneal", "mch"})
    assert "jbh2 ran because it has the highest" in hfs("--disable", others, "solve").stderr
    assert "Default: jbh2. Without -H" in hfs("--disable", others, "list").stdout


@pytest.mark.parametrize(
    ("text", "seconds"), [("500ms", 0.5), ("2", 2), ("1.5 s", 1.5), ("5*n*m ms", 0.3)]
)
def test_a_time_limit_has_one_spelling_everywhere(hfs, tmp_path, text, seconds):
    """The bundled shop has 12 jobs and 5 stages."""
    source = """
import time, hfs_core

@hfs_core.heuristic
def tell(context):
    print(f"left={context.deadline - time.perf_counter()}=")
    return range(12)

@hfs_core.hookimpl
def hfs_heuristics():
    return [tell]
"""
    (tmp_path / "tell.py").write_text(source)
    for command in "solve", "compare":
        done = hfs("--plugins-dir", tmp_path, command, "-H", "tell", "--time-limit", text)
        assert seconds / 2 < float(done.stdout.split("=")[1]) <= seconds
    assert "cannot read the time limit 'soon'" in hfs("solve", "--time-limit", "soon").stderr


@pytest.mark.parametrize(("wall", "cpu", "expected"), [(0.002, 0.002, 0.002), (1.0, 0.26, 0.25)])
def test_a_coarse_cpu_clock_gives_no_zero(monkeypatch, wall, cpu, expected):
    """Windows' clock moves in 64ths of a second. A run that mostly waited keeps its CPU time."""
    now = {"wall": 0.0, "cpu": 0.0}

    def coarse():
        now["cpu"] += 1e-5
        return now["cpu"] * 64 // 1 / 64

    monkeypatch.setattr(time, "process_time", coarse)
    monkeypatch.setattr(time, "perf_counter", lambda: now["wall"])
    monkeypatch.setattr(run, "_cpu_tick", run._cpu_tick.__wrapped__)
    clock = run.Run()
    now.update(wall=wall, cpu=cpu)
    assert clock.cpu_seconds == expected


@pytest.mark.parametrize(
    "quote",
    [
        '"',
        pytest.param(
            "",
            marks=pytest.mark.skipif(
                sys.version_info < (3, 14), reason="annotations are lazy from Python 3.14"
            ),
        ),
    ],
)
def test_an_annotation_for_type_checkers_only_costs_nothing(quote):
    names = {}
    source = "def mine(context: 'Unknown', size: 'int' = 1, other: 'np.what' = 2): pass"
    exec(source.replace("'", quote), names)
    assert hfs_core.heuristic(names["mine"]).parameters["size"].kind is int
    source = "class Mine(Variant):\n def __init__(self, size: 'Unknown' = 1): self.size = size"
    exec(source.replace("'", quote), names := {"Variant": hfs_core.Variant})
    assert names["Mine"].from_data({"size": 3}).to_data() == {"size": 3}


def test_all_the_instances_of_a_file(tmp_path):
    block = "number of jobs, ...\n2 1 0 0 0\nprocessing times :\n{} 7\n"
    (tmp_path / "tai.txt").write_text("".join(map(block.format, (1, 2, 3))))
    shops = hfs_core.read_all(tmp_path / "tai.txt", machines=2)
    assert [(s.name, s.times[0, 0], s.machines) for s in shops] == [
        (f"tai_{k}", k, (2,)) for k in (1, 2, 3)
    ]
    assert hfs_core.read_all(tmp_path / "tai.txt", machines=2, instance=2) == shops[1:2]
    hfs_core.write(shops[0], tmp_path / "one.json")
    assert hfs_core.read_all(tmp_path / "one.json") == shops[:1]
