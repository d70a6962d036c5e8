import hashlib

import pytest

import hfs_bench
import hfs_core as hfs
from hfs_bench.shops.hardness import hardness

JUDGES = ["palmer", "dnn", "cds1"]


@pytest.fixture(autouse=True)
def without_compiling():
    hfs.load_plugins(disabled=["numba"])
    yield
    hfs.load_plugins()


def test_hardness_on_paper():
    """With a mean of 100, the best is 4 below it and 9 above the bound: √(0.04 · 0.09) = 0.06."""
    assert hardness([96, 104], 87) == pytest.approx(0.06)
    assert hardness([96, 104], None) == hardness([-96, -104], None) == pytest.approx(0.04)
    assert hardness([96, 104], 96) == hardness([100, 100], 87) == hardness([0, 0], 0) == 0


@pytest.mark.parametrize("more", [{}, {"objective": "flow_time", "max_weight": 3}])
def test_the_kept_shops_are_the_hardest_of_those_drawn(more):
    drawn = hfs_bench.generate(jobs=9, stages=3, count=12, **more)
    kept = hfs_bench.generate(jobs=9, stages=3, count=3, hard=True, draws=12, judges=JUDGES, **more)
    scores = []
    for shop in drawn:
        costs = [hfs.solve(shop, judge).cost for judge in JUDGES]
        scores.append(hardness(costs, hfs.Costing(shop).bound))
    assert kept == [
        s for s, score in zip(drawn, scores, strict=True) if score >= sorted(scores)[-3]
    ]


def test_the_command_says_when_all_shops_are_easy(hfs, tmp_path):
    done = hfs("generate", "--hard", "--jobs", 2, "--stages", 2, "--count", 2, "--out", tmp_path)
    assert "2 of the 2 kept shops are easy" in done.stderr and len([*tmp_path.iterdir()]) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"draws": 5}, "need --hard"),
        ({"hard": True, "count": 5, "draws": 4}, "cannot keep 5 shops of 4"),
        ({"hard": True, "judges": ["neh", "NEH"]}, "two different judges"),
        ({"hard": True, "judges": ["neh", "nope"]}, "a judge of hard shops cannot run"),
        ({"hard": True, "judges": ["neh", "edd"]}, "needs due times.*other judges"),
        ({"hard": True, "testbed": "beta1", "jobs": None, "stages": None}, "is fixed"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs_bench.generate(**{"jobs": 5, "stages": 2} | options)


def test_hard1_has_ten_shops_of_each_kind_and_never_changes():
    shops = hfs_bench.generate("hard1")
    kinds = [shop.name.removeprefix("hard1").rpartition("_")[0] for shop in shops]
    assert len({shop.name for shop in shops}) == 360 and {*map(kinds.count, kinds)} == {10}
    content = repr([(shop.name, shop.machines, shop.times.tolist()) for shop in shops])
    assert hashlib.sha256(content.encode()).hexdigest()[:12] == "ce7146f87f86"
