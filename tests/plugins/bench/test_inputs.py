import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core
from hfs_bench.heuristics.grids import parse_grid
from hfs_bench.shops.best_known import read_best_known
from hfs_bench.shops.instances import gather
from hfs_bench.storage.packing import pack_schedule, pack_shop, unpack_schedule, unpack_shop
from hfs_core import InputError, Instance, TimeLimit

SHOPS = [Instance([[600, 600]], name="a"), Instance([[1.25]], name="é")]
HEADER = "instance,lower_bound,upper_bound\n"


def bounds(tmp_path, content):
    (path := tmp_path / "best.csv").write_bytes(content)
    return read_best_known(path, SHOPS)


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}a,1200,1234\né,,1.375\nother,x,y\n".encode(),
        f"{HEADER}A.txt,1200,1234\r\n\r\né,NA,1.375".encode("utf-16"),
        f'Title\n\n{HEADER}a,"1,200","1,234"\né,-,1.375\n'.encode("utf-8-sig"),
        "sep=;\nUpper Bound;Instance;Lower Bound\n1.234;a;1 200\n1,375;é;\n".encode("cp1252"),
        "instance\tlower_bound\tupper_bound\tx\n a \t1200.0\t1234\t\ne\u0301\t\t1.375\tx".encode(),
    ],
)
def test_best_known_as_spreadsheets_save_it(tmp_path, content):
    assert bounds(tmp_path, content) == {"a": (1200, 1234), "é": (None, 1.375)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header"),
        ("a,1200,1234", "no header"),
        ("PK\0\0\0\1\2", "not a text file"),
        (f"{HEADER}b,1,2", "none of the instances"),
        (f"{HEADER}a,1200,soon", "line 2, a: 'soon' is not a makespan"),
        (f"{HEADER}a,1200,-1234", "not a makespan"),
        (f"{HEADER}a,1300,1234", "above the upper bound"),
        (f"{HEADER}a,5,6", "another shop"),
        (f"{HEADER}a,1,200,1,234", "more cells"),
        (f"{HEADER}a,1200,1234\na,1200,1230", "line 3, a: it is listed twice"),
    ],
)
def test_a_bad_best_known_file_is_named(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"best.csv: .*{cause}"):
        bounds(tmp_path, content.encode())


@given(st.text('aé,;"\n\r\t 0123.e-'))
def test_any_best_known_text_is_read_or_refused(tmp_path, text):
    with contextlib.suppress(InputError):
        assert all(b.upper >= 1.25 for b in bounds(tmp_path, (HEADER + text).encode()).values())


def test_the_public_bounds_match_their_instances(data):
    shops = gather(data / "benchmarks/vff2020-big")
    found = read_best_known(data / "benchmarks/vff2020-big-bounds.csv", shops)
    assert len(found) == len(shops) and found["instancia_40_15_1"] == (1483, 1486)


@pytest.mark.parametrize(
    ("given", "seconds"),
    [(2, 2), (1e-5, 1e-5), ("0", 0), ("1.5 s", 1.5), ("500ms", 0.5), ("n*m", 6), ("2nm", 12)]
    + [(text, 0.03) for text in ("5*n*m ms", "5·n·m ms", "0.005*n*m", "5 x N x M MS")],
)
def test_time_limits(given, seconds):
    assert TimeLimit.parse(given).of(Instance([[1, 1]] * 3)) == seconds


@pytest.mark.parametrize("given", ["", "ms", "5m", "5nms", "5*n", -1, "nan", "1e999", "5 min"])
def test_a_time_limit_that_could_be_misread_is_refused(given):
    with pytest.raises(InputError, match="time limit"):
        TimeLimit.parse(given)


def test_grids():
    assert parse_grid(["a=0:0.3:0.1,10", "Order=lpt, mch(2, rule=[spt, lpt])"]) == {
        "a": ["0", "0.1", "0.2", "0.3", "10"],
        "order": ["lpt", "mch(2, rule=[spt, lpt])"],
    }


def test_a_folder_is_read_in_natural_order_and_each_shop_once(shops):
    (shops / "a.txt").rename(shops / "a10.txt")
    (shops / "b.txt").rename(shops / "a9.txt")
    for other in ("README", ".DS_Store", "best.csv"):
        (shops / other).write_text("no shop")
    names = [shop.name for shop in gather([shops, shops / "c.txt"], but=shops / "best.csv")]
    assert names == ["a9", "a10", "c", "d"]


def test_namesakes_are_told_apart_by_their_folders(shops):
    (shops / "more").mkdir()
    (shops / "b.txt").rename(shops / "more/a.txt")
    names = [shop.name for shop in gather([shops / "a.txt", shops / "more"])]
    assert names == ["a.txt", "more/a.txt"]


def test_a_file_of_several_instances_gives_them_all(tmp_path):
    head = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    text = "".join(f"{head}2 1 1 9 9\nprocessing times :\n{k} 7\n" for k in (1, 2, 3))
    (tmp_path / "tai.txt").write_text(text)
    assert {s.name: s.times[0, 0] for s in gather(tmp_path)} == {f"tai_{k}": k for k in (1, 2, 3)}
    (tmp_path / "tai.txt").write_text(text[:-3])
    with pytest.raises(InputError, match=r"tai\.txt"):
        gather(tmp_path)


_TIMES = st.sampled_from([0, 1, 2.5, 99, 70_000, 2**33])


@given(st.lists(st.tuples(_TIMES, _TIMES), min_size=1, max_size=6), st.integers(1, 3))
def test_packing_loses_nothing(times, machines):
    shop = Instance(times, machines, stages=["é", '"'], name="x", clock="h:mm")
    schedule = hfs_core.solve(shop, "neh", evaluator="numpy").schedule
    again = unpack_schedule(pack_schedule(schedule), unpack_shop(pack_shop(shop)))
    assert again == schedule and list(again.sequence) == list(schedule.sequence)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("bench nowhere -H neh", "no file, folder or testbed"),
        ("bench . -H neh", "holds no instance files"),
        ("bench shops -H nhe", "unknown heuristic"),
        ("bench shops -H neh --objective tardiness", "a: the objective tardiness needs due"),
        ("bench shops -H neh --variant nowhere", "unknown variant"),
        ("calibrate --quick --objective soon", "unknown objective"),
        ("calibrate --quick --layout flow-shop", "--layout applies to files"),
        ("bench shops -H neh --evaluator gpu", "unknown evaluator"),
        ("bench shops -H neh --seeds 0", "number of seeds"),
        ("bench shops -H neh --seeds 5-1", "--seeds takes"),
        ("bench shops -H neh --seeds 1,9999999999999999999", "whole numbers from 0"),
        ("bench shops -H neh --workers -1", "workers"),
        ("bench shops -H neh --timeout nan", "timeout"),
        ("bench shops -H neh --time-limit soon", "time limit"),
        ("bench shops -H neh --best-known gone.csv", "gone.csv: no such file"),
        ("--disable mch,bh reproduce", "missing or switched off: hfs-bh, hfs-mch"),
        ("--disable neh calibrate", "hfs-neh"),
        ("reproduce --with mine", "unknown heuristic"),
        ("calibrate -H mch", "give a grid"),
        ("calibrate --grid x=1,2", "name the heuristic"),
        ("calibrate -H mch --grid y=1,2", "unknown parameter"),
        ("calibrate -H mch --grid x", "cannot read the grid"),
        ("calibrate -H mch --grid x=1,1.0", "a value twice"),
        ("calibrate -H mch --grid x=4:1:1", "must rise"),
    ],
)
def test_bad_input_is_named_before_anything_runs(hfs, shops, monkeypatch, arguments, cause):
    monkeypatch.chdir(shops.parent)
    result = hfs(*arguments.split(), "--out", "out")
    assert result.exit_code == 2 and cause in result.stderr
    assert not (shops.parent / "out").exists()
