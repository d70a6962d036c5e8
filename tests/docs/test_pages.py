import re
import shutil
import sys

import pytest

from docs.reference import filled
from tests.docs.pages import BLOCK, PAGES, run_page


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
            headings = re.findall(r"^#+ (.*)", filled(target.read_text("utf-8")).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
