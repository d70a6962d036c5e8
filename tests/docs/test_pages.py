import re
import shutil
import sys

import pytest

import hfs_core as hfs
from hfs_core import hookspecs, toolkit
from tests.docs.pages import BLOCK, PAGES, ROOT, run_page


# The tutorial installs a package, so tests/installs runs it, in an environment of its own.
@pytest.mark.skipif(not shutil.which("bash"), reason="the commands are written for bash")
@pytest.mark.parametrize("page", [p for p in PAGES if p.stem != "tutorial"], ids=lambda p: p.name)
def test_the_code_runs(page, tmp_path):
    if "-H cpsat" in page.read_text("utf-8"):
        pytest.importorskip("ortools")
    run_page(page, tmp_path, sys.executable)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("python.md", set(hfs.__all__) - {"__version__"}),
        ("hooks.md", [name for name in vars(hookspecs) if name.startswith("hfs_")]),
        ("hooks.md constraints.md write-a-search.md variants.md formats.md", toolkit.__all__),
        ("heuristics.md", hfs.plugins().heuristics),
    ],
)
def test_everything_public_is_in_the_manual(page, names):
    text = "".join((ROOT / "docs" / each).read_text("utf-8") for each in page.split())
    assert [name for name in names if not re.search(rf"`(@|toolkit.)?{name}\b", text)] == []
