"""The generated reference holds everything public, and says what each thing is."""

import json
import re

import click
import griffe
import pytest

import hfs_core
from docs import reference
from tests.docs.pages import ROOT


@pytest.fixture(scope="module")
def source():
    """The packages as mkdocstrings reads them: from their text, without running them."""
    loader = griffe.GriffeLoader()
    beside_the_core = {each.name for each in ROOT.glob("hfs_*")}
    for package in beside_the_core | {name.split(".")[0] for name in reference.public_modules()}:
        loader.load(package, try_relative_path=False)
    return loader.modules_collection


def page(name):
    return reference.filled((ROOT / "docs" / name).read_text("utf-8"))


def test_every_public_name_has_a_docstring(source):
    names = [f"{m}.{name}" for m in reference.public_modules() for name in reference.exported(m)]
    assert {"hfs_core.solve", "hfs_core.hookspecs.hfs_rules", "hfs_tables.OrderBook"} <= {*names}
    assert [name for name in names if not source[name].docstring] == []


def test_every_module_that_the_manual_imports_from_is_public():
    text = "".join(each.read_text("utf-8") for each in ROOT.glob("docs/*.md"))
    imported = set(re.findall(r"^ *(?:from|import) (hfs_[\w.]+)", text, re.M))
    assert imported - set(reference.public_modules()) == set()


def test_every_command_and_option_is_listed_with_its_help():
    sections = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", page("commands.md"), re.M))
    context = click.Context(reference.main)
    names = reference.main.list_commands(context)
    assert {"solve", *hfs_core.plugins().commands} <= set(names)
    for name in names:
        command = reference.main.get_command(context, name)
        assert command.help, name
        for option in command.params:
            if isinstance(option, click.Option) and not option.hidden:
                assert option.opts[0] in sections[f"hfs {name}"], (name, option.name)
                assert option.help or option.show_default, (name, option.name)


def test_all_that_hfs_list_shows_is_listed_with_its_help(hfs):
    listed, text = json.loads(hfs("list", "--json").stdout), page("installed.md")
    kinds = [kind for kind, entries in listed.items() if isinstance(entries, list) and entries]
    for kind in set(kinds) - {"commands", "problems", "unavailable", "disabled"}:
        for entry in listed[kind]:
            assert entry["help"] and reference.as_text(entry["help"]) in text, entry["name"]


def test_help_keeps_its_signs():
    assert reference.as_text("5*n*m | a[0]\n <b> `x*y`") == r"5\*n\*m \| a\[0\] &lt;b> `x*y`"
