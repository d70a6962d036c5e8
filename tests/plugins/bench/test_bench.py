import json
import shutil

import pytest

import hfs_bench
import hfs_core
from hfs_bench.storage import store
from hfs_core import HfsError, InputError


def test_runs_equal_solve_whatever_the_workers_and_the_order(bench, shops):
    specs = ["neh(rule=random)", "mch(2)", "jbh2(reverse=true)"]
    one = bench(specs, seeds=[3, 4])
    files = sorted(shops.iterdir(), reverse=True)
    two = bench(specs[::-1], files, out="other", seeds=[4, 3], workers=2)
    for experiment in (one, two):
        assert len(experiment.results) == 4 * 3 * 2 and experiment.missing.empty
        for run in experiment.results.itertuples():
            shop = hfs_core.read(shops / f"{run.instance}.txt")
            expected = hfs_core.solve(shop, run.heuristic, run.seed, evaluator="numpy")
            assert run.makespan == expected.makespan
            assert experiment.result(*run[1:4]).schedule == expected.schedule
    means = one.results.groupby("heuristic").rpd.mean().to_dict()
    assert one.summary.set_index("heuristic").arpd.to_dict() == pytest.approx(means)


def test_only_what_is_new_or_changed_runs(bench, shops, loose):
    loose.add("first")
    before = bench("first").results
    assert len(loose.calls()) == 4

    loose.add("second")
    after = bench(["FIRST", "second", "first()"]).results
    assert loose.calls() == [("second", shop) for shop in "abcd"]
    assert after[after.heuristic == "first"].cpu_seconds.tolist() == before.cpu_seconds.tolist()

    (shops / "a.txt").write_text("2 1\n1\n5 6\n")
    loose.add("second", "jobs.reverse()")
    experiment = bench(["first", "second"])
    assert loose.calls() == [("first", "a"), *(("second", shop) for shop in "abcd")]
    assert len(experiment.results) == 8 and experiment.result("a").makespan == 11
    assert experiment.result("b", "second").sequence[0] == "J10"

    assert set(bench("first").results.heuristic) == {"first"}
    assert len(bench(["first", "second"]).results) == 8 and not loose.calls()


def test_a_function_runs_in_one_thread_with_its_limit_and_warm(on_worker):
    def probe(context):
        import os
        import sys
        import time

        left, name = context.deadline - time.perf_counter(), context.instance.name
        cold = "colorsys" not in sys.modules
        import colorsys  # noqa: F401

        assert os.environ["OPENBLAS_NUM_THREADS"] == os.environ["NUMBA_NUM_THREADS"] == "1"
        assert name == "warm-up" or (200 < left <= 300 and not cold)
        return range(context.instance.n_jobs)

    experiment = on_worker(probe, time_limit="10000*n*m ms")
    assert experiment.missing.error.tolist() == []
    assert set(experiment.results.time_limit) == {300}


def test_failures_are_recorded_and_the_rest_go_on(on_worker, loose, tmp_path):
    loose.add("raises", "assert shop != 'a', 'out of luck'")
    loose.add("dies", "if shop == 'a': os.kill(os.getpid(), signal.SIGKILL)")
    loose.add("cheats", "if shop == 'a': jobs.pop()")
    loose.add("dislikes_samples", "if shop == 'warm-up': os._exit(3)")
    loose.add(
        "is_killed_once",
        f"""
        if shop == 'b' and not (mark := Path({str(tmp_path / "mark")!r})).exists():
            mark.touch(), os._exit(3)
        """,
    )
    experiment = on_worker(
        ["raises", "dies", "cheats", "dislikes_samples", "is_killed_once", "neh"]
    )
    errors = experiment.missing.set_index("heuristic").error
    assert list(experiment.missing.instance) == ["a"] * 3
    assert "out of luck" in errors["raises"] and "permutation" in errors["cheats"]
    assert "died twice" in errors["dies"] and "SIGKILL" in errors["dies"]
    assert len(experiment.results) == 21 and set(experiment.summary.instances) == {3}
    assert experiment.results.rpd.isna().tolist() == (experiment.results.instance == "a").tolist()


def test_a_hang_is_ended_and_tried_again_only_with_more_time(on_worker, loose, shops, tmp_path):
    (stuck := tmp_path / "stuck").touch()
    # In C, holding the interpreter's lock, where no signal handler or thread could end it.
    loose.add("hangs", f"if shop == 'a' and Path({str(stuck)!r}).exists(): sum(range(10**15))")
    assert "no answer in 1 s" in on_worker("hangs", shops / "a.txt", timeout=1).missing.error[0]
    stuck.unlink()
    assert on_worker("hangs", shops / "a.txt", timeout=1).results.empty
    assert len(on_worker("hangs", shops / "a.txt", timeout=100).results) == 1


def test_a_failure_that_was_the_machines_is_made_good(bench, loose, tmp_path):
    loose.add("needy", f"Path({str(tmp_path / 'licence')!r}).read_text()")
    assert len(bench("needy").missing) == 4
    (tmp_path / "licence").touch()
    experiment = bench("needy")
    assert experiment.missing.empty and len(experiment.results) == 4


@pytest.mark.parametrize("workers", [0, 1])
def test_a_run_that_caught_ctrl_c_is_not_stored(bench, loose, tmp_path, workers):
    loose.add(
        "hears",
        """
        signal.signal(signal.SIGINT, signal.default_int_handler) if shop == "warm-up" else (
            signal.raise_signal(signal.SIGINT), context.should_stop()
        )
        """,
    )
    with pytest.raises(KeyboardInterrupt):
        bench("hears", workers=workers)
    assert hfs_bench.Experiment(tmp_path / "out").results.empty


def test_a_folder_in_use_is_refused_but_can_be_read(bench, tmp_path):
    bench("palmer")
    with store.writing(tmp_path / "out"):
        with pytest.raises(InputError, match="another process"):
            bench("neh")
        assert set(hfs_bench.Experiment(tmp_path / "out").results.heuristic) == {"palmer"}


def test_other_peoples_files_are_left_alone(bench, tmp_path):
    (tmp_path / "out").mkdir()
    for name, cause in (("results.csv", "overwritten"), ("runs.sqlite", "not written by hfs")):
        (tmp_path / "out" / name).write_text("precious " * 100)
        with pytest.raises(HfsError, match=cause):
            bench("neh")
        assert (tmp_path / "out" / name).read_text() == "precious " * 100
    with pytest.raises(InputError, match="is a file"):
        bench("neh", out="out/results.csv")


def test_the_search_protocol_keeps_schedules_that_beat_the_bounds(hfs, shops, tmp_path):
    makespans = {f.stem: hfs_core.solve(hfs_core.read(f), "neh").makespan for f in shops.iterdir()}
    upper = {"a": makespans["a"] + 20, "b": makespans["b"], "c": makespans["c"] - 1}
    rows = "".join(f"{name},,{bound}\n" for name, bound in upper.items())
    (shops / "best.csv").write_text(f"instance,lower_bound,upper_bound\n{rows}")
    out, limit = (
        tmp_path / "out",
        ["--time-limit", "5000*n*m ms", "--evaluator", "numpy", "--workers", 0],
    )
    result = hfs(
        "bench", shops, "-H", "neh", "--best-known", shops / "best.csv", *limit, "--out", out
    )
    assert result.exit_code == 0 and "beaten on 1 instance: a." in result.stdout
    assert "no best-known makespan for 1 instance (d)" in result.stderr
    expected = sum(100 * (makespans[name] / bound - 1) for name, bound in upper.items()) / 4
    assert hfs_bench.Experiment(out).summary.arpd[0] == pytest.approx(expected)
    assert [file.name for file in (out / "new_bests").iterdir()] == ["a.json"]

    moved = shutil.move(out, tmp_path / "moved")
    assert hfs("report", moved, "--schedules").exit_code == 0
    for name in "abcd":
        file = moved / f"schedules/neh/seed0/{name}.json"
        assert hfs("check", shops / f"{name}.txt", file).exit_code == 0


def test_every_runs_schedule_is_written_from_python(bench, shops, tmp_path):
    bench(["palmer", "neh(rule=random)"], seeds=[1, 2], schedules=True)
    assert len(list(tmp_path.glob("out/schedules/*/*/*.json"))) == 16
    written = json.loads((tmp_path / "out/schedules/neh_rule_random/seed2/c.json").read_text())
    expected = hfs_core.solve(hfs_core.read(shops / "c.txt"), "neh(rule=random)", 2, None, "numpy")
    assert written["operations"] == [each._asdict() for each in expected.schedule.operations()]
