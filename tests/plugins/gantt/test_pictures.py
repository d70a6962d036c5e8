import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib import font_manager
from PIL import Image

import hfs_core
from hfs_gantt.fonts import families_for
from tests.plugins.gantt import shops

pytestmark = pytest.mark.filterwarnings("error")
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def written(tmp_path):
    def write(result, suffix):
        hfs_core.write(result, tmp_path / f"plan{suffix}")
        return tmp_path / f"plan{suffix}"

    return write


def texts(path):
    return [node.text for node in ElementTree.parse(path).iter(f"{SVG}text")]


def test_the_command_writes_every_format(hfs, tmp_path):
    starts = {"html": b"<!doctype html>", "svg": b"<?xml", "PNG": b"\x89PNG", "pdf": b"%PDF"}
    outputs = [part for suffix in starts for part in ("-o", tmp_path / f"plan.{suffix}")]
    assert hfs("solve", "-H", "dispatch", "--evaluator", "numpy", *outputs).exit_code == 0
    for suffix, start in starts.items():
        assert (tmp_path / f"plan.{suffix}").read_bytes().startswith(start)


def test_the_sheet_gives_the_figures(written):
    """Paint works 70 of 100, Cut 90 of 200, and all four machines 190 of 400."""
    found = texts(written(shops.workshop(), ".svg"))
    assert {"Workshop", "100", "70% busy · bottleneck", "45% busy", "60%", "48%"} <= set(found)
    # A label on each operation, and one in the key.
    assert [found.count(job) for job in ("Desk", "Étagère", "Stool")] == [4, 4, 3]


def test_names_are_real_text_in_svg(written):
    found = texts(written(shops.awkward_names(), ".svg"))
    assert {*shops.SHOWN, *shops.STAGES, "</title><u>Shop</u> $a$"} <= set(found)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext (poppler) is not on PATH")
def test_names_are_real_text_in_pdf(written):
    path = written(shops.awkward_names(), ".pdf")
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8")
    # A PDF holds positions, from which spaces can only be guessed.
    for name in [*shops.MARKUP, shops.LONG[0], *shops.CONTROL.values()]:
        assert "".join(name.split()) in "".join(text.split())


@pytest.mark.parametrize("case", shops.EDGE_CASES)
def test_edge_cases(written, case):
    result = shops.EDGE_CASES[case]()
    assert str(result.makespan) in texts(written(result, ".svg"))


def test_unused_machines_share_a_row(written):
    path = written(shops.random_shop(3, 2, 1000), ".svg")
    assert texts(path).count("997 machines are not used") == 2


def test_a_huge_shop_gives_a_small_file(written):
    assert written(shops.random_shop(2500, 10), ".svg").stat().st_size < 2_000_000


def test_chinese_names_are_drawn_with_a_fallback_font(written, caplog):
    """Without one, any two ideographs would be the same box."""
    if families_for(["书桌"])[1]:
        pytest.skip("no installed font has Chinese glyphs")
    pixels = []
    for name in "书桌":
        with Image.open(written(shops.random_shop(1, 1, 1, jobs=[name]), ".png")) as image:
            pixels.append(image.tobytes())
    assert pixels[0] != pixels[1]
    assert not caplog.records


@pytest.mark.parametrize(("suffix", "notices"), [(".png", 1), (".pdf", 1), (".svg", 0)])
def test_missing_glyphs_give_one_notice(written, monkeypatch, caplog, suffix, notices):
    fonts = font_manager.fontManager.ttflist
    bundled = [font for font in fonts if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", bundled)
    written(shops.random_shop(2, 1, 1, jobs=["书柜", "Étagère"], stages=["切割"]), suffix)
    messages = [record.getMessage() for record in caplog.records]
    assert len(messages) == notices
    assert all(message.startswith("no installed font has 书 切 割 柜,") for message in messages)


@pytest.mark.parametrize("suffix", [".svg", ".png", ".pdf"])
def test_the_users_matplotlib_settings_neither_matter_nor_change(written, suffix):
    plain = written(shops.workshop(), suffix).read_bytes()
    odd = {"text.usetex": True, "savefig.bbox": "tight", "figure.facecolor": "k", "font.size": 30}
    with matplotlib.rc_context(odd):
        before = matplotlib.rcParams.copy()
        assert written(shops.workshop(), suffix).read_bytes() == plain
        assert dict.items(matplotlib.rcParams.copy()) == dict.items(before)
