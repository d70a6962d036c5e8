"""Experiments on shops with dates, objectives and variants."""

import json
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import hfs_bench
import hfs_core
from hfs_bench.running.packed_shops import pack_shops
from hfs_bench.shops.best_known import read_best_known
from hfs_bench.shops.instances import gather
from hfs_bench.shops.reading import Reading
from hfs_core import InputError, Instance, Objective, Variant

QUICK = "--evaluator", "numpy", "--workers", 0
# One machine. The orders 012, 102 and 210 end the jobs at (1, 3, 6), (3, 2, 6) and (6, 5, 3).
LINE = Instance([[1], [2], [3]], name="line")
ORDERS = [
    hfs_core.heuristic(lambda context, order=order: list(map(int, order)), name=f"order{order}")
    for order in ("012", "102", "210")
]


@dataclass(frozen=True)
class Prices(Variant):
    name = "prices"
    each: tuple

    def check(self, instance):
        if len(self.each) != instance.n_jobs:
            raise InputError("give a price for each job")


def profit(completion, jobs):
    return (completion - np.array(jobs.instance.variant.each)[jobs.index]).sum(axis=1)


def all_text(folder):
    files = [*folder.glob("*.*v"), *folder.glob("tables/*"), *folder.glob("figures/*.svg")]
    page = (folder / "report.html").read_text(encoding="utf-8").split("base64,")
    texts = [page[0], *(part.partition('"')[2] for part in page[1:])]
    return " ".join(texts + [file.name + file.read_text(encoding="utf-8") for file in files])


def test_the_manuals_objective_and_variant(hfs, manual, dated, tmp_path):
    (shops := tmp_path / "dated").mkdir()
    for shop in dated:
        hfs_core.write(shop, shops / f"{shop.name}.json")
    kind, out = ("--objective", "on_time", "--variant", "buffer(k=1)"), tmp_path / "out"
    specs = "-H", "neh", "-H", "palmer", "-H", "mch(x=2)"
    extras = "--plugins-dir", manual
    done = hfs(*extras, "bench", shops, *specs, *kind, *QUICK, "--schedules", "--out", out)
    assert done.exit_code == 0 and "ARDI" in done.stdout and "ARPD" not in done.stdout
    assert "arpd" not in all_text(out).lower() and "(buffer), on_time" in all_text(out)
    results = hfs_bench.Experiment(out).results
    assert len(results) == 9 and results.lower_bound.isna().all()
    for run in results.itertuples():
        shop = hfs_core.read(shops / f"{run.instance}.json", objective=kind[1], variant=kind[3])
        assert run.cost == hfs_core.solve(shop, run.heuristic, evaluator="numpy").cost
    name = f"{dated[0].name}.json"
    assert (
        hfs(*extras, "check", shops / name, out / "schedules/neh/seed0" / name, *kind).exit_code
        == 0
    )

    hfs_core.load_plugins()
    alone = hfs_bench.Experiment(out)
    assert alone.summary.ardi.notna().all()
    with pytest.raises(InputError, match=r"load their plugins.*buffer"):
        alone.result(dated[0].name)


def test_the_index_on_paper_with_shops_of_different_objectives(bench, tmp_path):
    """The tardiness is 0, 2 and 7, and the flow time 10, 11 and 14."""
    late = LINE.replace(name="late", due=[1, 3, 6], objective="tardiness")
    flow = LINE.replace(name="flow", objective="flow_time")
    mixed = bench(ORDERS, [late, flow], report=True)
    assert mixed.indicator == "ARDI" and mixed.results.cost.tolist() == [0, 2, 7, 10, 11, 14]
    assert mixed.results.rdi.tolist() == pytest.approx([0, 200 / 7, 100, 0, 25, 100])
    assert mixed.by_group["objective=flow_time"].tolist() == [0, 25, 100]
    assert "different objectives (flow_time and tardiness)" in all_text(mixed.folder)
    assert "mean_cost" not in mixed.summary

    alone = bench(ORDERS, flow)
    assert alone.indicator == "ARPD" and alone.summary.arpd.tolist() == [0, 10, 40]
    assert alone.summary.mean_cost.tolist() == [10, 11, 14]

    (tmp_path / "best.csv").write_text("instance,upper_bound\nlate,2")
    known = bench(ORDERS, late, best_known=tmp_path / "best.csv", report=True)
    assert known.summary.ardi.tolist() == pytest.approx([-200 / 7, 0, 500 / 7])
    assert json.loads((known.folder / "new_bests/late.json").read_text())["cost"] == 0


def test_objects_that_are_not_installed_and_negative_costs(on_worker):
    kind = {"objective": Objective("profit", profit), "variant": Prices((4, 4, 4))}
    first = on_worker(ORDERS, LINE, schedules=True, **kind)
    assert first.results.cost.tolist() == [-2, -1, 2] and first.results.rdi.tolist() == [0, 25, 100]
    assert first.result("line").heuristic == "order012" and first.result("line").gap is None
    assert (
        on_worker(ORDERS, LINE, **kind).results.seconds.tolist() == first.results.seconds.tolist()
    )


def test_another_objective_of_the_same_name_gives_no_schedule(bench):
    huge = Objective("flow_time", lambda completion, jobs: 1e30 * completion[:, 0])
    experiment = bench(ORDERS[0], LINE, objective=huge)
    assert experiment.result("line").cost == experiment.results.cost[0] == 1e30
    with pytest.raises(InputError, match="another cost"):
        hfs_bench.Experiment(experiment.folder).result("line")


def test_a_heuristic_keeps_its_own_parameter_called_objective(tmp_path):
    def mine(context, objective: str = "012"):
        return list(map(int, objective))

    experiment = hfs_bench.calibrate(
        *(tmp_path, mine, {"objective": ["102", "210"]}),
        instances=LINE.replace(due=[1, 3, 6]),
        baseline=ORDERS[0],
        objective="tardiness",
        evaluator="numpy",
        workers=0,
    )
    assert experiment.results.cost.tolist() == [0, 2, 7]
    assert experiment.levels.ardi_vs_baseline.tolist() == pytest.approx([200 / 7, 100])
    assert "arpd" not in all_text(tmp_path).lower()


def hash_of(shop):
    return pack_shops([shop], [])[shop.name].hash


def test_the_hash_covers_all_that_a_shop_holds():
    def scaled(factor):
        return Objective("mine", lambda completion, jobs: factor * completion.sum(axis=1))

    class Slow(Prices):
        def ends(self, instance, start, machine):
            return start + 2 * instance.times

    changes = [{key: value} for key in ("release", "due", "weights") for value in (2, 3)]
    changes += [{"objective": each} for each in ("makespan", "flow_time", scaled(1), scaled(2))]
    changes += [
        {"variant": each} for each in (Prices((1, 1, 1)), Prices((1, 1, 2)), Slow((1, 1, 1)))
    ]
    changes += [{"variant": Prices((each,) * 3)} for each in (lambda: 1, lambda: 2)]
    hashes = [[hash_of(LINE.replace(**each)) for each in changes] for _ in range(2)]
    assert hashes[0] == hashes[1] and len(set(hashes[0])) == len(changes)


@pytest.mark.parametrize("change", [{"objective": "on_time"}, {"variant": "buffer"}])
def test_the_hash_covers_a_plugins_source(manual, change):
    seen = set()
    for _ in range(2):
        seen.add(hash_of(LINE.replace(**change)))
        with (manual / f"hfs_{next(iter(change.values()))}.py").open("a") as file:
            file.write("# edited\n")
    assert len(seen) == 2


def test_a_scripts_variant_has_the_same_hash_in_the_next_process():
    code = """if True:
        import dataclasses, hfs_core as hfs
        from hfs_bench.running.packed_shops import pack_shops
        @dataclasses.dataclass(frozen=True)
        class Mine(hfs.Variant):
            name = "mine"
            k: int = 1
        own = hfs.Objective("own", lambda completion, jobs: completion.sum(axis=1))
        print(pack_shops([hfs.Instance([[1]], variant=Mine(), objective=own)], [])[""].hash)
    """
    assert len({subprocess.check_output([sys.executable, "-c", code]) for _ in range(2)}) == 1


def test_shops_that_differ_only_in_their_objective_are_both_kept(tmp_path):
    for name in ("makespan", "flow_time"):
        (tmp_path / name).mkdir()
        hfs_core.write(LINE.replace(objective=name), tmp_path / name / "a.json")
    shops = gather([tmp_path / "makespan", tmp_path / "flow_time"])
    assert [shop.objective.name for shop in shops] == ["makespan", "flow_time"]


def test_a_shop_keeps_its_one_variant(manual):
    shop = LINE.replace(variant="buffer(k=3)")
    assert gather(shop, reading=Reading({"variant": "buffer"}))[0].variant.k == 3
    assert gather(shop, reading=Reading({"variant": "buffer(k=2)"}))[0].variant.k == 2
    with pytest.raises(InputError, match="buffer cannot be combined with the variant prices"):
        gather(shop, reading=Reading({"variant": Prices((1, 1, 1))}))


@pytest.mark.parametrize(
    ("objective", "text", "expected"),
    [
        ("tardiness", "0", 0),
        ("tardiness", "1.234", 1234),
        ("tardiness", "12.000", "two readings"),
        ("tardiness", "-1", "not a cost"),
        ("flow_time", "6", "has a flow_time below 10"),
        (Objective("profit", profit), "−2.5", -2.5),
        (Objective("profit", profit), "-1 234", -1234),
        (Objective("profit", profit), "1.234", "write 1234 or 1.2340"),
    ],
)
def test_best_known_costs(tmp_path, objective, text, expected):
    (path := tmp_path / "best.csv").write_text(f"instance,upper_bound\nline,{text}", "utf-8")
    shops = [LINE.replace(due=9, objective=objective)]
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_best_known(path, shops)
    else:
        assert read_best_known(path, shops)["line"].upper == expected
