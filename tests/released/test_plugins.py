"""Plugins keep working. `plugins-0.2.0` has what that release's `hfs new-plugin` wrote, and the
code of its manual. `PAGE_N.py` is the page's Nth program.
"""

import runpy
import shutil
from pathlib import Path

import pytest

import hfs_core
from hfs_core.testing import check_heuristic, check_rule
from tests.released.results import shop_named

FOLDER = Path(__file__).parent / "plugins-0.2.0"
MANUAL = FOLDER / "manual"
OTHER_SHOPS = ["speeds setups skips 1", "no_wait 1", "blocking skips releases 1"]


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(hfs, tmp_path, monkeypatch):
    """The `hfs` fixture unloads the plugins afterwards."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(MANUAL / "extras", "extras")


@pytest.mark.parametrize("kind", ["heuristic", "objective", "variant"])
def test_a_new_plugin_passes_its_own_tests(kind, tmp_path):
    folder = FOLDER / f"hfs-new-{kind}"
    shutil.copy(folder / f"hfs_new_{kind}.py", tmp_path)
    assert hfs_core.load_plugins(tmp_path).problems == []
    names = runpy.run_path(str(folder / f"test_hfs_new_{kind}.py"))
    tests = [each for name, each in names.items() if name.startswith("test_")]
    assert len(tests) == 2
    for test in tests:
        test()


@pytest.mark.parametrize("page", ["compiled", "hooks", "objectives", "variants"])
def test_the_manuals_programs_print_what_they_printed(page, capsys):
    for program in sorted(MANUAL.glob(f"{page}_*.py")):
        runpy.run_path(str(program), run_name="__main__")
    assert capsys.readouterr().out == (MANUAL / f"{page}.out").read_text("utf-8")


@pytest.mark.parametrize(("folder", "name"), [("hfs-spread", "spread"), ("ideas", "kick")])
def test_the_manuals_heuristics_run_on_every_shop(folder, name):
    assert hfs_core.load_plugins(MANUAL / folder).problems == []
    check_heuristic(name)
    for shop in map(shop_named, OTHER_SHOPS):
        result = hfs_core.solve(shop, name, time_limit="500 evaluations")
        assert hfs_core.check(shop, result.schedule) == []


def test_the_tutorials_rule():
    hfs_core.load_plugins(MANUAL / "hfs-spread")
    check_rule("most_work_left")


def test_the_manuals_compiled_search_ends_where_no_swap_helps(monkeypatch):
    monkeypatch.syspath_prepend(MANUAL / "swaps")
    hfs_core.load_plugins(MANUAL / "swaps")
    shop = shop_named("plain 1")
    result = hfs_core.solve(shop, "swaps")
    jobs = list(result.job_indices)
    swapped = [[*jobs[:k], jobs[k + 1], jobs[k], *jobs[k + 2 :]] for k in range(len(jobs) - 1)]
    scores = hfs_core.plugins().evaluators["numpy"](shop).score([sorted(jobs), *swapped])
    assert scores.makespan[0] > result.makespan <= scores.makespan.min()


def test_the_manuals_reader_writer_testbed_and_command(hfs):
    """Chair first ends at 2 + 6 + 3, and Desk first at 4 + 3 + 6."""
    Path("week.jobs").write_text("Desk: 4 3\nChair: 2 6\n")
    hfs("--plugins-dir", "extras", "solve", "week.jobs", "-H", "neh", "-o", "plan.seq")
    assert Path("plan.seq").read_text() == "Chair\nDesk"
    assert hfs("--plugins-dir", "extras", "size", "week.jobs").stdout == "2\n"
    hfs("--plugins-dir", "extras", "generate", "tiny", "--out", "tiny")
    assert len(list(Path("tiny").iterdir())) == 5


def test_the_manuals_variant_is_searched_saved_and_checked(hfs):
    """The plan of the plain shop overfills the buffer."""
    hfs_core.load_plugins("extras")
    hfs_core.write(hfs_core.read().replace(variant="buffer(k=1)"), "shop.json")
    hfs_core.write(hfs_core.solve(hfs_core.read(), "neh"), "plain.json")
    with_extras = "--plugins-dir", "extras"
    outputs = "-o", "plan.json", "-o", "plan.html", "-o", "plan.xlsx"
    assert hfs(*with_extras, "solve", "shop.json", "--time-limit", 0.1, *outputs).exit_code == 0
    for plan, code in ("plan.json", 0), ("plan.xlsx", 0), ("plain.json", 1):
        assert hfs(*with_extras, "check", "shop.json", plan).exit_code == code


def test_a_users_plugins_for_the_first_release(data):
    """tests/installs runs their own checks. This adds their reader, and shops that are newer."""
    if not (data / "released").is_dir():
        pytest.skip("the outside data has no folder called released")
    for path in data.glob("released/*/*.py"):
        shutil.copy(path, "extras")
    assert hfs_core.load_plugins("extras").problems == []
    shop = hfs_core.read(data / "released/hfs-duefile/sample.due")
    assert all("@" in job for job in shop.jobs)
    assert hfs_core.solve(shop, "neh(rule=edd)").makespan >= shop.lower_bound_ticks
    for shop in map(shop_named, OTHER_SHOPS):
        assert hfs_core.solve(shop, "ig(iterations=1)").cost <= hfs_core.solve(shop, "neh").cost
        with pytest.raises(hfs_core.InputError, match="plain evaluator cannot run this"):
            hfs_core.solve(shop, "neh", evaluator="plain")
        with pytest.raises(hfs_core.PluginError, match=r"lastfree.*does not handle"):
            hfs_core.solve(shop, "lastfree")
