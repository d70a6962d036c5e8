import ast
import re
import shutil
import sys

import pytest

from docs.reference import EXAMPLES, filled
from tests.docs import pages
from tests.docs.pages import BASH, BLOCK, PAGES, run

needs_bash = pytest.mark.skipif(not shutil.which("bash"), reason="the commands are for bash")
# The tutorial installs a package, so tests/installs runs it, in an environment of its own.
WITH_CODE = [p for p in PAGES if p.stem != "tutorial" and BLOCK.search(p.read_text("utf-8"))]


@needs_bash
@pytest.mark.parametrize("page", WITH_CODE, ids=lambda page: page.name)
def test_the_code_runs(page, tmp_path):
    if "-H cpsat" in page.read_text("utf-8"):
        pytest.importorskip("ortools")
    run([sys.executable, pages.__file__, page], tmp_path)


@needs_bash
@pytest.mark.parametrize("code", ["sh\nhfs solve absent.txt", "sh\nfalse", "python\n1 / 0"])
def test_a_page_with_wrong_code_fails(code, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{code}\n```\n")
    with pytest.raises(AssertionError, match=re.escape(code.split("\n")[1])):
        run([sys.executable, pages.__file__, page], tmp_path)


@needs_bash
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda folder: folder.name)
def test_the_example_runs(example, tmp_path):
    """Its commands are the lines of its docstrings that begin with $."""
    if "cpsat" in example.name:
        pytest.importorskip("ortools")
    folder = shutil.copytree(example, tmp_path / example.name)
    modules = [ast.parse(each.read_text("utf-8")) for each in folder.glob("*.py")]
    docstrings = "\n".join(ast.get_docstring(each, clean=False) for each in modules)
    commands = re.findall(r"^\$ (.*)", docstrings, re.M)
    assert commands
    run([*BASH, "\n".join(commands)], folder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", filled(target.read_text("utf-8")).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
