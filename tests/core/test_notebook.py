import base64
import functools
import re
import sys

import pytest

import hfs_core as hfs
from tests.shops import random_shop

SHOP = random_shop(12, 4, 2)


def rotated(context, by=0, table=None):
    jobs = table or list(range(12))
    return jobs[by:] + jobs[:by]


def test_compare_takes_whatever_solve_takes():
    lifo = hfs.Rule("lifo", arrival_weight=-1)
    wanted = {
        "palmer": "Palmer",
        "neh(rule=lifo)": hfs.resolve("neh", rule=lifo),
        "mch(x=1, rule=spt)": functools.partial(hfs.plugins().heuristics["mch"], x=1, rule="spt"),
        "rotated(by=2)": functools.partial(rotated, by=2, table=list(range(11, -1, -1))),
        "rotated(by=1)": functools.partial(rotated, by=1),
    }
    results = hfs.compare(SHOP, [*wanted.values(), "palmer", lambda _: [0]], evaluator="numpy")
    assert sorted(result.heuristic for result in results) == sorted(wanted)
    assert [each.cost for each in results] == sorted(each.cost for each in results)
    assert list(results.failures) == ["lambda"]
    by_name = {result.heuristic: result for result in results}
    assert by_name["rotated(by=2)"].job_indices == [*range(9, -1, -1), 11, 10]
    alone = hfs.solve(SHOP, "neh", rule=lifo, evaluator="numpy")
    assert by_name["neh(rule=lifo)"].schedule == alone.schedule


def test_a_result_shows_itself_without_the_chart_plugin():
    try:
        hfs.load_plugins(disabled=["gantt"])
        page = hfs.solve(SHOP, "palmer", evaluator="numpy")._repr_html_()
    finally:
        hfs.load_plugins()
    assert "palmer" in page and "<img" not in page


@pytest.fixture
def cell():
    """Runs code in a real kernel, and gives what its last line shows, by media type."""
    manager = pytest.importorskip("jupyter_client.manager").KernelManager()
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel()
    client = manager.blocking_client()
    client.start_channels()
    client.wait_for_ready(timeout=120)

    def run(code):
        shown = []
        reply = client.execute_interactive(code, timeout=200, output_hook=shown.append)
        assert reply["content"]["status"] == "ok", reply["content"]
        assert "error" not in [each["msg_type"] for each in shown]
        return next(each["content"]["data"] for each in shown if "data" in each["content"])

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_everything_shows_itself_in_a_real_kernel(cell, tmp_path):
    shop = cell(
        "import hfs_core as hfs, hfs_bench\n"
        "shop = hfs.Instance([[1, 4], [3, 2]], jobs=['<b>x', 'y'], stages=['<b>', 't'])\n"
        "shop"
    )
    result = cell("hfs.solve(shop, 'palmer', evaluator='numpy')")
    compared = cell("hfs.compare(shop, ['palmer', 'neh'], evaluator='numpy')")
    shown = [shop, result, compared]
    for each in shown:
        assert len(each["text/plain"]) < 200
        assert "<table" in each["text/html"] and "<b>" not in each["text/html"]
    assert "&lt;b&gt;x" in shop["text/html"] and "&lt;b&gt;x, y" in result["text/html"]
    assert result["text/plain"].startswith("<Result of palmer: makespan 7, in ")
    assert b"<svg" in base64.b64decode(re.search('base64,(.*?)"', result["text/html"])[1])
