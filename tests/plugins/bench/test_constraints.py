"""Experiments on shops with constraints, and drawing such shops."""

import contextlib
import json
import runpy
import sqlite3
from pathlib import Path

import pytest

import hfs_bench
import hfs_core
from hfs_bench.heuristics.fingerprints import of_plugins
from hfs_bench.shops.best_known import read_best_known
from hfs_bench.shops.instances import gather
from hfs_bench.shops.reading import Reading
from hfs_bench.storage import store
from hfs_bench.storage.plan import Plan
from tests.constrained import PLANT

REST = Path(__file__).with_name("rest.py").read_text("utf-8")
ONE_SHOP = {"jobs": 6, "stages": 3, "machines": 2}


def makespan(shop, heuristic="neh"):
    return hfs_core.solve(shop, heuristic, evaluator="numpy").makespan


def version_of(folder):
    with store.reading(folder) as stored:
        return stored.version


@pytest.fixture
def shop():
    return hfs_bench.generate(**ONE_SHOP)[0].replace(name="plain")


def test_the_option_adds_to_the_files_and_all_outputs_follow(hfs, shop, tmp_path):
    (folder := tmp_path / "in").mkdir()
    hfs_core.write(shop, folder / "a.txt")
    hfs_core.write(shop.with_constraints("batches(stages=[null, 2, null])"), folder / "b.json")
    added, out = ["crews(crews=2)", "buffers(before=0)"], tmp_path / "out"
    flags = [word for each in added for word in ("--constraint", each)]
    options = "-H", "neh", "--evaluator", "numpy", "--workers", 0, "--schedules", "--out", out
    ran = hfs("bench", folder, *flags, *options)
    assert ran.exit_code == 0, ran.stderr
    shops = [hfs_core.read(file, constraints=added) for file in sorted(folder.iterdir())]
    experiment = hfs_bench.Experiment(out)
    assert experiment.results.makespan.tolist() == list(map(makespan, shops))
    assert makespan(shops[0]) > makespan(shop)
    for name, each in zip("ab", shops, strict=True):
        assert experiment.result(name).instance == each
        assert hfs_core.read_schedule(out / f"schedules/neh/seed0/{name}.json", each)
    names = ["buffers + crews", "batches + buffers + crews"]
    rows = (out / "results.csv").read_text("utf-8").splitlines()
    assert [row.split(",")[-1] for row in rows] == ["constraints", *names]
    assert {f"constraints={name}" for name in names} < set(experiment.by_group)
    page = (out / "report.html").read_text("utf-8")
    assert "crews(crews=2) + buffers(before=0)" in page and names[1] in page


def test_a_strangers_constraint_is_run_again_when_its_code_or_data_changes(on_worker, loose, shop):
    def calls(*constraints):
        hfs_core.load_plugins([loose.folder])
        shops = [shop.replace(name="fixed"), shop.with_constraints(*constraints)]
        found = on_worker("mine", shops).results.makespan.tolist()
        assert found[1] == makespan(shops[1], lambda _: range(shop.n_jobs)) > found[0]
        return [name for _, name in loose.calls()]

    (file := loose.folder / "rest.py").write_text(REST)
    loose.add("mine")
    assert calls("rest(time=50)") == ["fixed", "plain"]
    assert calls("rest(time=50)") == []
    assert calls("rest(time=60)") == ["plain"]
    file.write_text(REST.replace("op.ready + time", "op.ready + 2 * time"))
    assert calls("rest(time=60)") == ["plain"]


def test_a_constraint_of_a_script_reaches_the_workers(on_worker, shop, tmp_path):
    def defined(source):
        (tmp_path / "script.py").write_text(source)
        return runpy.run_path(str(tmp_path / "script.py"))["Rest"](50)

    rest = defined(REST)
    first = on_worker("neh", shop, constraints=rest, schedules=True)
    assert first.result("plain").makespan == makespan(shop.with_constraints(rest))
    plan = json.loads((first.folder / "schedules/neh/seed0/plain.json").read_text())
    assert plan["constraints"] == ["rest"]
    with pytest.raises(hfs_core.InputError, match=r"its constraints: load .* constraint 'rest'"):
        hfs_bench.Experiment(first.folder).result("plain")
    assert len(on_worker("neh", shop, constraints=defined(REST))._records.launches) == 1
    longer = defined(REST.replace("op.ready + time", "op.ready + 2 * time"))
    assert (
        on_worker("neh", shop, constraints=longer).results.makespan[0] > first.results.makespan[0]
    )


def test_a_plugin_does_not_depend_on_those_whose_hooks_it_answers():
    assert "hfs_lines" in (sources := of_plugins([("constraints", "lines")]))
    assert not {"hfs_cpsat", "hfs_tables"} & set(sources)


def test_a_variant_goes_beside_that_of_an_object_as_of_a_file(tmp_path):
    (factory,) = hfs_bench.generate(**ONE_SHOP, max_weight=2, families=2, max_setup_time=5)
    hfs_core.write(factory, file := tmp_path / "factory.json")
    (given,) = gather(factory, reading=Reading.of(None, "blocking", "crews(crews=2)", None))
    assert given == hfs_core.read(file, variant="blocking", constraints="crews(crews=2)")
    assert given.variant == factory.variant and len(given.constraints) == 2


def test_a_run_without_a_plan_is_a_recorded_failure(bench, loose, shop):
    (loose.folder / "rest.py").write_text(REST.replace("op.ready + time", str(hfs_core.NEVER)))
    hfs_core.load_plugins([loose.folder])
    stuck = shop.with_constraints("rest(time=1)").replace(name="stuck")
    with pytest.raises(hfs_core.NoPlanError) as caught:
        makespan(stuck)
    experiment = bench("neh", [shop, stuck])
    assert experiment.results.instance.tolist() == ["plain"]
    assert experiment.missing[["instance", "error"]].values.tolist() == [
        ["stuck", str(caught.value)]
    ]


def test_calibrate_and_starts_take_constraints(shop, tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr("hfs_bench.launching._launch", lambda shops, *_, **__: given.extend(shops))
    options = {"instances": shop.with_constraints("lines(of=2)"), "constraints": "no_wait"}
    hfs_bench.calibrate(tmp_path, "mch", {"x": [1]}, **options)
    hfs_bench.starts(tmp_path, **options)
    assert given == [shop.with_constraints("lines(of=2)", "no_wait")] * 2


def test_a_folder_becomes_version_3_with_its_first_constraint(bench, loose, shop, monkeypatch):
    loose.add("mine")
    folder = bench("mine", shop).folder
    with contextlib.closing(sqlite3.connect(folder / "runs.sqlite")) as database:
        (plan,) = database.execute("SELECT json FROM plan").fetchone()
    # The hash and the fields that hfs-bench 0.2.0 wrote for this shop.
    assert json.loads(plan)["shops"] == [
        ["plain", "ae4d4191718fb144c62a", 6, 3, "makespan", False, None]
    ]
    both = [shop, shop.with_constraints("blocking").replace(name="blocked")]
    with monkeypatch.context() as patch:
        patch.setattr(Plan, "to_json", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            bench("mine", both)
    assert version_of(folder) == 2
    loose.calls()
    assert len(bench("mine", both).results) == 2
    assert loose.calls() == [("mine", "blocked")]
    assert version_of(folder) == 3


def test_bounds_of_the_plain_shop_are_not_used_under_constraints(bench, shop, tmp_path):
    table, blocked = tmp_path / "bounds.csv", shop.with_constraints("buffers(before=0)")
    table.write_text("instance,upper_bound\nplain,900\n")
    for given, added in (shop, "buffers(before=0)"), (blocked, None):
        with pytest.raises(
            hfs_core.InputError, match="say so in a column named constraints: buffers"
        ):
            bench("neh", given, constraints=added, best_known=table)
    # A row is about the file of its name, with whatever that file holds.
    assert read_best_known(table, [blocked])["plain"].upper == 900
    rows = ["plain,900,", "plain,950,Buffers( before = 0 )", "plain,920,buffers(before=1)"]
    table.write_text("\n".join(["instance,upper_bound,constraints", *rows]))
    assert read_best_known(table, [shop])["plain"].upper == 900
    assert read_best_known(table, [blocked], {"plain": "buffers(before=0)"})["plain"].upper == 950


def test_thousands_are_read_where_loads_leave_no_lower_bound(shop, tmp_path):
    (table := tmp_path / "bounds.csv").write_text("instance;upper_bound\nplain;1.234\n")
    ovens = shop.with_constraints("batches(stages=2)")
    assert read_best_known(table, [ovens])["plain"].upper == 1234


def test_generated_constraints_are_seeded_and_leave_the_rest_as_it_is(hfs, tmp_path):
    flags = [word for name in PLANT for word in ("--constraint", name)]
    more = {"max_lag": 9, "families": 2, "max_setup_time": 5, "max_weight": 3}
    flags += [word for key, value in more.items() for word in (f"--{key.replace('_', '-')}", value)]
    size = "--jobs", 6, "--stages", 3, "--machines", 2, "--count", 2
    assert hfs("generate", *size, *flags, "--out", tmp_path).exit_code == 0
    drawn = hfs_bench.generate(**ONE_SHOP, count=2, **more, constraints=PLANT)
    assert [hfs_core.read(tmp_path / f"{each.name}.json") for each in drawn] == drawn
    assert drawn[0].constraints != drawn[1].constraints
    for each, plain in zip(drawn, hfs_bench.generate(**ONE_SHOP, count=2, **more), strict=True):
        assert tuple(constraint.name for constraint in each.constraints) == PLANT
        assert each.replace(constraints=()) == plain
    (alone,) = hfs_bench.generate(**ONE_SHOP, constraints="batches")
    assert alone.constraints == drawn[0].constraints[-1:]


def test_each_setting_has_a_name_of_its_own():
    specs = ["buffers", "buffers(before=1)", "buffers(before=[0, 1, 2])", "buffers(before=[0,2,1])"]
    shops = [hfs_bench.generate(**ONE_SHOP, constraints=spec)[0] for spec in specs]
    assert shops[1].name == "buffers-before1_shop0_n6_m3_r01"
    assert shops[1].constraints[0].before == 1
    assert len({each.name for each in shops}) == len(specs)


def test_a_strangers_constraint_is_drawn_from_its_example(loose):
    def drawn(source):
        (loose.folder / "rest.py").write_text(source)
        hfs_core.load_plugins([loose.folder])
        return hfs_bench.generate(**ONE_SHOP, count=3, constraints="rest")

    assert len({shop.constraints[0].time for shop in drawn(REST)}) > 1
    with pytest.raises(hfs_core.InputError, match="the constraint rest needs a value for time"):
        drawn(REST.replace("def example", "def other"))
    with pytest.raises(hfs_core.PluginError, match="rest failed in example: AttributeError"):
        drawn(REST.replace("rng.integers", "rng.wrong"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"constraints": "bufers"}, "Did you mean 'buffers'"),
        ({"constraints": "buffers", "format": "txt"}, "need --format json"),
        ({"constraints": "max_wait(after=0)", "max_lag": 9}, "r01: no plan keeps to .* max_wait"),
    ],
)
def test_generate_refuses_what_it_cannot_write(options, message, tmp_path):
    with pytest.raises(hfs_core.InputError, match=message):
        hfs_bench.generate(**ONE_SHOP, **options, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
