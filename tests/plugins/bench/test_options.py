"""An option means the same here as in `hfs solve`."""

import json
import re

import pytest

import hfs_bench
import hfs_core
from hfs_bench import launching
from hfs_bench.reporting import terminal


@pytest.mark.parametrize(
    "text", ["2", "3,1,2", "3;1;2", " 3, 1 2", "0", "-1", "3,-1,2", "3,1", "x"]
)
def test_machines(hfs, shops, tmp_path, text):
    plan, out = tmp_path / "plan.json", tmp_path / "drawn"
    quick = "-H", "dispatch", "--evaluator", "numpy"
    solved = hfs("solve", shops / "a.txt", *quick, "--machines", text, "-o", plan)
    drawn = hfs("generate", "--jobs", 10, "--stages", 3, "--machines", text, "--out", out)
    assert drawn.exit_code == solved.exit_code
    if solved.exit_code == 0:
        (file,) = out.iterdir()
        assert hfs_core.read(file).describe() in solved.stdout
    else:
        assert "machine" in drawn.stderr


@pytest.mark.parametrize("limit", ["30", "30000ms", "1000*n*m ms", "inf"])
def test_seed_evaluator_and_time_limit(hfs, shops, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(launching, "_write_report", lambda experiment: None)
    monkeypatch.setattr(terminal, "show", lambda experiment: None)
    shared = shops / "a.txt", "-H", "neh(rule=random)", "--seed", 3, "--evaluator", "NumPy"
    solved = json.loads(hfs("solve", *shared, "--time-limit", limit, "--json").stdout)
    assert hfs("bench", *shared, "--time-limit", limit, "--out", tmp_path / "out").exit_code == 0
    (run,) = (results := hfs_bench.Experiment(tmp_path / "out").results).itertuples()
    assert (run.seed, run.evaluator, run.makespan) == (3, "numpy", solved["makespan"])
    assert results.time_limit.isna().all() if limit == "inf" else run.time_limit == 30


@pytest.mark.parametrize("command", ["bench beta1 -H neh", "reproduce", "calibrate"])
def test_seed_and_seeds_do_not_go_together(hfs, tmp_path, command):
    result = hfs(*command.split(), "--seeds", 2, "--seed", 0, "--out", tmp_path)
    assert result.exit_code == 2 and "--seed or --seeds" in result.stderr


@pytest.mark.parametrize("command", ["bench", "calibrate"])
def test_every_reading_option_of_solve_is_there(hfs, command):
    def flags(name):
        return set(re.findall(r"^  (--[\w-]+) TEXT", hfs(name, "--help").stdout, re.M))

    assert (
        {"--objective", "--variant", "--layout", "--machines"} <= flags("solve") <= flags(command)
    )


def test_the_reading_options_reach_the_reader(hfs, tmp_path, monkeypatch):
    monkeypatch.setattr(launching, "_write_report", lambda experiment: None)
    (file := tmp_path / "a_n3_m2_s1_r01.txt").write_text("3\n2\n5 2\n1 6\n4 3\n")
    shared = file, "-H", "neh", "--evaluator", "numpy", "--layout", "flow-shop", "--machines", "2,1"
    shared += "--objective", "flow_time"
    solved = json.loads(hfs("solve", *shared, "--json").stdout)
    assert hfs("bench", *shared, "--out", tmp_path / "out").exit_code == 0
    experiment = hfs_bench.Experiment(tmp_path / "out")
    assert (
        experiment.results.cost.tolist() == [solved["cost"]] and experiment.results.s.isna().all()
    )
    assert experiment.result(file.stem).instance.machines == (2, 1)
