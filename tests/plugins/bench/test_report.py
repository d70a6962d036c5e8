import csv
import io
import itertools
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_bench
import hfs_core
from hfs_bench import launching, published
from hfs_bench.analysis.indicators import efficient
from hfs_bench.reporting.drawing import Picture, styled
from hfs_bench.reporting.tables import Column, Table, csv_text
from hfs_bench.reporting.tradeoff import tradeoff

MARKUP = "<script>document.title='hacked'</script> $x^2$ & 50%"
BOXES = """() => [...document.querySelectorAll('text')].map(text => {
    const box = text.getBoundingClientRect();
    return [text.textContent, box.left, box.top, box.right, box.bottom];
})"""


@pytest.fixture
def small_testbeds(monkeypatch):
    """Two small shops of each set-up in place of the 360."""
    whole = launching.testbed
    monkeypatch.setattr(launching, "testbed", lambda name, count: whole(name, count)[:6])


def visit(browser, path):
    page, trouble = browser.new_page(viewport={"width": 1100, "height": 900}), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on(
        "request", lambda r: r.url.startswith(("data:", path.as_uri())) or trouble.append(r.url)
    )
    page.goto(path.as_uri())
    assert not trouble
    return page


def table_of(page, name):
    rows = page.locator(f"#table-{name} tbody tr").all_inner_texts()
    return [row.split("\t") for row in rows]


def assert_legible(browser, svg, names):
    """Every name is drawn, inside the picture, and clear of all other text."""
    page = visit(browser, svg)
    boxes = page.evaluate(BOXES)
    frame = page.evaluate("document.documentElement.getBoundingClientRect().toJSON()")
    assert set(names) <= {box[0] for box in boxes}
    for text, left, top, right, bottom in boxes:
        assert left > -1 and top > -1, text
        assert right < frame["right"] + 1 and bottom < frame["bottom"] + 1, text
    for a, b in itertools.combinations(boxes, 2):
        overlap = np.minimum(a[3:], b[3:]) - np.maximum(a[1:3], b[1:3])
        assert overlap.min() < 2, (a[0], b[0])


def test_reproduce_with_a_heuristic_of_ones_own(hfs, small_testbeds, tmp_path, browser):
    own = "mch(x=12, order=mch(x=8, reverse=true))"
    result = hfs("reproduce", "--quick", "--with", own, "--workers", 0, "--out", tmp_path)
    assert result.exit_code == 0 and "rank correlation" in result.stdout

    runs = pd.read_csv(tmp_path / "results.csv")
    assert list(runs)[:5] == ["instance", "heuristic", "seed", "makespan", "cpu_seconds"]
    wide = runs.pivot(index="instance", columns="heuristic", values="makespan")
    assert set(wide) == {*published.comparison().index, own}
    of_all, of_33 = (
        100 * wide.div(table.min(axis=1), axis=0).mean() - 100
        for table in (wide, wide.drop(columns=own))
    )
    assert (of_all > of_33).all(), "the added heuristic must set a best for this test to bite"
    summary = pd.read_csv(tmp_path / "summary.csv", index_col="heuristic")
    assert list(summary)[:3] == ["arpd", "act_seconds", "arpt"]
    assert summary.arpd.to_dict() == pytest.approx(of_all.to_dict())

    page = visit(browser, tmp_path / "report.html")
    assert f"{of_all.min():.2f}% above" in page.locator("#findings li").first.inner_text()
    beside = {row[0]: row[1:4] for row in table_of(page, "published")}
    assert beside["neh"] == ["NEH", f"{of_33['neh']:.2f}", "3.02"] and own in beside
    assert [row[0] for row in table_of(page, "tests")] == [own] * 33
    assert [row[0] for row in table_of(page, "hypotheses")] == [f"H{k}" for k in range(1, 9)]
    for name in ("summary", "by_group", "by_size", "published_by_group", "published_by_size"):
        assert own in [row[0] for row in table_of(page, name)]
        assert r"neh(rule=pt\_winq\_at) &" in (tmp_path / f"tables/{name}.tex").read_text()
    text = page.inner_text("body")
    assert "FIFO is faster than the other rules" in text and f"numpy\xa0{np.__version__}" in text
    assert page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True] * 5
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    for name in ("tradeoff", "arpd", "published"):
        assert_legible(browser, tmp_path / f"figures/{name}.svg", wide.columns)
        assert (tmp_path / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_calibrate_sets_the_studys_grids_beside_its_figures(hfs, monkeypatch, tmp_path, browser):
    shops = launching.testbed("beta2", 1)[:2]
    monkeypatch.setattr(launching, "testbed", lambda name, count: shops)
    assert hfs("calibrate", "--quick", "--workers", 0, "--out", tmp_path).exit_code == 0
    neh = [hfs_core.solve(shop, "neh").makespan for shop in shops]
    deviations = [
        100 * (hfs_core.solve(shop, "jbh2", c=0.2, d=d).makespan / base - 1)
        for shop, base in zip(shops, neh, strict=True)
        for d in (0.5, 0.75, 1, 1.25, 1.5, 1.75)
    ]
    levels = hfs_bench.Experiment(tmp_path).levels.set_index(["parameter", "value"])
    assert levels.arpd_vs_baseline["c", "0.2"] == pytest.approx(np.mean(deviations))
    page = visit(browser, tmp_path / "report.html")
    assert [row[-1] for row in table_of(page, "kruskal")] == ["0.975", "0.846", "0.892", "0.989"]
    assert len(table_of(page, "levels")) == 26 and table_of(page, "levels")[0][-1] == "−0.08"
    assert_legible(browser, tmp_path / "figures/levels.svg", ["jbh2: d"])


def test_calibrate_takes_any_grid_of_any_function(shops, tmp_path):
    def rotated(context, by: int = 0):
        return np.roll(np.arange(context.instance.n_jobs), by)

    grid = {"by": [0, 3], "rule": ["fifo", "spt"]}
    experiment = hfs_bench.calibrate(
        tmp_path / "out",
        rotated,
        grid,
        instances=shops,
        baseline="palmer",
        evaluator="numpy",
        workers=0,
    )
    run = experiment.results.set_index(["instance", "heuristic"]).loc[
        "b", "rotated(by=3, rule=spt)"
    ]
    expected = hfs_core.solve(hfs_core.read(shops / "b.txt"), rotated, by=3, rule="spt")
    assert run.makespan == expected.makespan
    assert list(experiment.levels.value) == ["0", "3", "fifo", "spt"]
    assert "Published" not in (tmp_path / "out/report.html").read_text()


def test_gaps_are_said_and_users_text_stays_text(bench, tmp_path, browser):
    def tagged(context, tag: str = ""):
        assert context.instance.n_jobs != 12, tag
        return range(context.instance.n_jobs)

    def broken(context):
        raise ValueError(MARKUP)

    tagged.__name__ = "tag_ged"
    shops = [hfs_core.Instance(np.arange(2 * n).reshape(n, 2), name=f"={n}") for n in (3, 4, 12)]
    bench([tagged, broken, "neh"], shops, report=True)
    out = tmp_path / "out"
    page = visit(browser, out / "report.html")
    assert "hacked" not in page.title() and MARKUP in page.inner_text("#table-gaps")
    caveat = page.inner_text(".caveat")
    assert "4 runs failed" in caveat and "too few results: broken" in caveat
    assert "over the 2 of 3 instances" in caveat
    assert table_of(page, "summary")[-1] == ["broken", "–", "–", "–", "–", "–", "3"]
    assert set(pd.read_csv(out / "missing.csv").instance) == {"'=3", "'=4", "'=12"}

    bench("neh", shops[:1], report=True)
    assert not {"missing.csv", "gaps.tex", "groups.svg"} & {file.name for file in out.rglob("*")}


def test_a_run_with_nothing_finished_still_has_a_report(hfs, loose, shops, tmp_path):
    loose.add("broken", "1 / 0")
    options = "--evaluator", "numpy", "--workers", 0, "--out", tmp_path / "out"
    result = hfs("--plugins-dir", loose.folder, "bench", shops, "-H", "broken", *options)
    assert result.exit_code == 2 and "every run failed" in result.stderr
    assert "ZeroDivisionError" in (tmp_path / "out/report.html").read_text()
    assert "no experiment" in hfs("report", shops).stderr


def test_labels_stay_apart_where_points_coincide(tmp_path, browser):
    """In the published table nine rows have an ARPT of 0.00."""
    summary = published.comparison()[["arpd", "arpt"]].rename({"neh": "$x^2$ <b>"})
    summary.loc[["cds1", "cds2", "dnn"], "arpd"] = 2.92
    summary["efficient"] = efficient(summary.arpd, summary.arpt)
    with styled():
        (tmp_path / "plot.svg").write_bytes(Picture.of("", "", tradeoff(summary, [])).svg)
    assert_legible(browser, tmp_path / "plot.svg", summary.index)


@given(st.text('\\{}$&#^_%~[]*<>|"\r\n,=+-@ ax', min_size=1))
def test_no_text_breaks_out_of_a_latex_or_csv_cell(text):
    frame = pd.DataFrame({"name": [text], "value": [-1.5]})
    table = Table("t", text, frame, [Column("name", "Name"), Column("value", "Value", str)])
    *comments, _, _, _, _, row, _, _ = table.latex().splitlines()
    bare = re.sub(r"\\text[a-z]+\{\}|\\[&%$#_{}]|\$[<>|]\$|\{[*[]\}", "", row.removesuffix(r"\\"))
    assert all(line.startswith("%") for line in comments)
    assert re.findall(r"[\\{}$&#^_%~[*]", bare) == ["&"]
    _, (cell, value) = csv.reader(io.StringIO(csv_text(frame), newline=""))
    assert cell.removeprefix("'") == text and value == "-1.5"
    assert not cell.lstrip().startswith(tuple("=+-@"))
