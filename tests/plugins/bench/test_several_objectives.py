"""Objectives on whole plans, several at once, and fronts."""

import sqlite3

import numpy as np
import pandas as pd
import pytest

import hfs_bench
import hfs_core as hfs
from hfs_bench.analysis.fronts import points_of, volumes
from hfs_bench.reporting.caveats import caveats
from hfs_front import front

BOTH = "makespan,flow_time"


@pytest.fixture
def plants():
    options = {"tardiness_factor": 0.2, "due_range": 0.6, "constraints": ["setups", "power"]}
    shops = hfs_bench.generate(jobs=9, stages=2, machines=2, count=2, **options)
    return [shop.replace(due_from=shop.due // 2, early_weights=range(1, 10)) for shop in shops]


def test_every_form_of_objective_gives_what_solve_gives(bench, plants, tmp_path):
    forms = "energy", "earliness_tardiness(wait=false)", "sum(tardiness=1, setup_time=0.5)"
    shops = [plants[0].replace(objective=form, name=f"shop{k}") for k, form in enumerate(forms)]
    experiment = bench("edd", shops, workers=1, schedules=True)
    expected = [hfs.solve(shop, "edd", evaluator="numpy") for shop in shops]
    assert experiment.results.cost.tolist() == [each.cost for each in expected]
    assert experiment.results.cost_setup_time[2] == expected[2].costs["setup_time"]
    reopened = hfs_bench.Experiment(tmp_path / "out")
    assert [reopened.result(shop.name).schedule for shop in shops] == [e.schedule for e in expected]


def test_another_weight_parameter_or_window_is_another_run(bench, plants, caplog):
    shop = plants[0].replace(objective="earliness_tardiness")
    changes = [
        {},
        {"objective": "earliness_tardiness(wait=false)"},
        {"objective": "sum(energy=1, makespan=2)"},
        {"objective": "sum(energy=1, makespan=3)"},
        {"due_from": shop.due},
        {"early_weights": 7},
    ]
    for change in changes:
        bench("edd", shop.replace(**change))
    assert "stored already" not in caplog.text
    bench("edd", shop.replace(**changes[2]))
    assert "stored already" in caplog.text


def test_a_part_that_is_not_installed_reaches_a_worker_and_is_rerun_when_edited(bench, plants):
    costs = []
    for factor in 1, 2:
        own = hfs.Objective("own", lambda ends, jobs, factor=factor: factor * ends.min(axis=1))
        objective = hfs.in_order(own, "setup_time")
        costs += [*bench("edd", plants[0], objective=objective, workers=factor - 1).results.cost]
    assert costs[1] == 2 * costs[0] > 0


def test_the_later_objectives_are_shown_and_said_not_to_rank(bench, plants):
    experiment = bench(["edd", "palmer"], plants, objective="tardiness,setup_time")
    setups = [hfs.solve(shop, "edd", evaluator="numpy").schedule for shop in plants]
    setups = [
        hfs.Schedule(s.instance.replace(objective="setup_time"), s.start, s.machine) for s in setups
    ]
    shown = experiment.summary.set_index("heuristic").mean_cost_setup_time["edd"]
    assert shown == np.mean([each.cost for each in setups]) > 0
    assert "use only the first objective" in " ".join(caveats(experiment, experiment._records))


def test_hypervolumes_on_paper():
    """Scaled, A has (0, 1) and (1, 0): 1.1² − 1 = 0.21. B has (0.5, 0.5): 0.6² = 0.36.

    Together they cover 0.21 + 0.5² = 0.46. On the shop "level", both have the same one point.
    """
    costs = {
        ("s", "A", 0): {"x": [10, 30], "y": [900, 500]},
        ("s", "B", 0): {"x": [20], "y": [700]},
        ("level", "A", 0): {"x": [5], "z": [0]},
        ("level", "B", 0): {"x": [5], "z": [0]},
    }
    found = volumes(points_of(costs)).set_index(["instance", "heuristic"])
    assert found.hypervolume["s"].tolist() == pytest.approx([0.21, 0.36])
    assert found.gap["s"].tolist() == pytest.approx([100 * 25 / 46, 100 * 10 / 46])
    assert (found.points["s"].tolist(), found.gap["level"].tolist()) == ([2, 1], [0, 0])


def test_fronts_are_compared_by_hypervolume(hfs, shops, tmp_path, pictures):
    import hfs_core

    options = "--objective", BOTH, "--evaluator", "numpy", "--workers", 0, "--out", tmp_path
    done = hfs("bench", shops, "-H", "palmer", "-H", "neh", "--front", "--points", 3, *options)
    assert "neh has the lowest AHVG" in done.stdout and "Mean hypervolume" in done.stdout
    points = pd.read_csv(tmp_path / "fronts.csv").query("instance == 'b' and heuristic == 'neh'")
    expected = front(hfs_core.read(shops / "b.txt"), BOTH, "neh", points=3, evaluator="numpy")
    assert [*zip(points.cost_makespan, points.cost_flow_time, strict=True)] == expected.points
    experiment = hfs_bench.Experiment(tmp_path)
    means = experiment.results.groupby("heuristic").hvg.mean()
    assert experiment.summary.ahvg.tolist() == pytest.approx([means["neh"], means["palmer"]])
    assert 'id="figure-fronts"' in (tmp_path / "report.html").read_text("utf-8")
    assert "keeps no schedules" in hfs("report", tmp_path, "--schedules").stderr


def test_a_front_is_never_taken_for_a_plan_or_for_a_front_of_another_size(bench, shops, caplog):
    for options in {}, {"front": True}, {"front": True, "points": 2}:
        bench("palmer", shops / "a.txt", objective=BOTH, **options)
    assert "stored already" not in caplog.text
    bench("palmer", shops / "a.txt", objective=BOTH, front=True)
    assert "stored already" in caplog.text


def test_a_failed_front_is_missing(bench):
    def broken(context):
        raise ValueError("no")

    assert len(bench(broken, objective=BOTH, front=True).missing) == 4
    summary = bench([broken, "palmer"], objective=BOTH, front=True).summary
    assert summary.missing_runs.tolist() == [0, 4]


def test_a_folder_without_the_column_of_costs_opens_and_gets_it(bench, tmp_path):
    before = bench("palmer").results
    database = sqlite3.connect(tmp_path / "out" / "runs.sqlite")
    database.execute("ALTER TABLE runs DROP COLUMN costs")
    database.close()
    pd.testing.assert_frame_equal(hfs_bench.Experiment(tmp_path / "out").results, before)
    assert len(bench("palmer", objective=BOTH, front=True).fronts) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"front": True}, "a: a front needs two or more objectives"),
        ({"objective": BOTH, "points": 5}, "needs --front"),
        ({"objective": BOTH, "front": True, "points": 1}, "2 or more points"),
        ({"objective": BOTH, "front": True, "schedules": True}, "keeps only costs"),
    ],
)
def test_refusals(bench, options, message):
    with pytest.raises(hfs.InputError, match=message):
        bench("neh", **options)
