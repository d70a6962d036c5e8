"""A MkDocs hook: the reference pages, written from the code.

A page asks for its part with a line such as ``<!-- generated: commands -->``.
"""

import importlib
import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import hfs_core
from hfs_core.cli import main
from hfs_core.interfaces.makers import parameters_in
from hfs_core.interfaces.parameters import usage_of

ROOT = Path(__file__).parents[1]
# A folder named as a package is one, and has a guide of its own.
EXAMPLES = sorted(each for each in ROOT.glob("examples/*/") if not each.name.startswith("hfs-"))
CORE_MODULES = ["hookspecs", "toolkit", "testing", "limits", "engine", "cli"]
FURTHER_MODULES = ["hfs_numba.kernels", "hfs_numba.simd"]
KINDS = [
    *("heuristics", "rules", "machine_rules", "objectives", "constraints", "variants"),
    *("readers", "writers", "instance_sets", "evaluators", "plans"),
]


def public_modules() -> list[str]:
    """The core's, and the top module of each plugin that exports names."""
    exporting = [each.stem for each in ROOT.glob("plugins/*/hfs_*") if exported(each.stem)]
    core = [f"hfs_core.{name}" for name in CORE_MODULES]
    return ["hfs_core", *core, *sorted(exporting + FURTHER_MODULES)]


def exported(module: str) -> list[str]:
    """Its public names. A plugin's hooks are not among them: only the core calls those."""
    names = vars(importlib.import_module(module))
    if module == "hfs_core.hookspecs":
        return [name for name in names if name.startswith("hfs_")]
    if module == "hfs_core.limits":
        return [name for name in names if name.isupper()]
    return [name for name in names.get("__all__", []) if not name.startswith(("hfs_", "_"))]


def modules() -> Iterator[str]:
    rows = []
    for name in public_modules():
        summary = paragraphs(importlib.import_module(name).__doc__)[0]
        rows.append((f"[{name}](api/{name}.md)", summary.partition(" See docs/")[0]))
    yield table(["Module", "Holds"], rows)


def commands() -> Iterator[str]:
    yield from command_and_its_own(click.Context(main, info_name="hfs"))


def command_and_its_own(context: click.Context) -> Iterator[str]:
    command = context.command
    yield f"## {context.command_path}"
    yield f"```text\n{context.command_path} {' '.join(command.collect_usage_pieces(context))}\n```"
    yield from paragraphs(command.help)
    options = [each for each in command.get_params(context) if isinstance(each, click.Option)]
    records = filter(None, (each.get_help_record(context) for each in options))
    rows = [(f"`{flags}`", as_text(text)) for flags, text in records if "--help" not in flags]
    if rows:
        yield table(["Option", "Meaning"], rows)
    yield from paragraphs(command.epilog)
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            inner = command.get_command(context, name)
            if inner and not inner.hidden:
                yield from command_and_its_own(click.Context(inner, context, name))


def installed() -> Iterator[str]:
    found = hfs_core.plugins()
    for kind in KINDS:
        yield f"## {kind.replace('_', ' ').capitalize()}"
        items = sorted(getattr(found, kind).items())
        if kind in ("heuristics", "constraints"):
            for name, item in items:
                facts = [f"`{usage(name, item)}`", f"`{found.provider(kind, name)}`"]
                facts += [getattr(item, "source", None), getattr(item, "fidelity", None)]
                if getattr(item, "objectives", None) == "makespan":
                    facts.append("for the makespan only")
                if getattr(item, "needs_due", False):
                    facts.append("needs due times")
                yield f"### {name}"
                yield " · ".join(filter(None, facts))
                yield from description(item)
        else:
            rows = [
                (f"`{usage(name, item)}`", " ".join(description(item)), found.provider(kind, name))
                for name, item in items
            ]
            yield table(["Name", "Meaning", "From"], rows)


def examples() -> Iterator[str]:
    for folder in EXAMPLES:
        yield f"## {folder.name}"
        for path in sorted(filter(Path.is_file, folder.iterdir()), reverse=True):
            yield f'```{path.suffix[1:]} title="{path.name}"\n{path.read_text("utf-8")}```'


def usage(name: str, item: object) -> str:
    if isinstance(item, hfs_core.Heuristic):
        return item.usage
    if isinstance(item, hfs_core.Writer):
        return " ".join(item.suffixes)
    if isinstance(item, hfs_core.Rule | hfs_core.MachineRule | hfs_core.Objective):
        return usage_of(name, parameters_in(item))
    is_constraint = isinstance(item, type) and issubclass(item, hfs_core.Constraint)
    keys = inspect.signature(item).parameters if is_constraint else ()
    return f"{name}({', '.join(keys)})" if keys else name


def description(item: object) -> list[str]:
    if isinstance(item, hfs_core.Heuristic):
        return paragraphs(item.function.__doc__)
    return paragraphs(item.__doc__ if isinstance(item, type) else getattr(item, "help", None))


def paragraphs(text: str | None) -> list[str]:
    """A docstring or a help text as Markdown."""
    return [paragraph(each) for each in inspect.cleandoc(text or "").split("\n\n") if each]


def paragraph(text: str) -> str:
    if text.startswith(("\b", "  ")):  # click keeps such lines as they are
        return f"```text\n{text.removeprefix(chr(8)).strip(chr(10))}\n```"
    if section := re.match(r"\w+\n-+\n", text):  # NumPy's style: names, each above its meaning
        entries = re.findall(r"^(\S.*)\n((?: .*\n?)+)", text[section.end() :], re.M)
        return table(["Key", "Meaning"], [(f"`{key}`", as_text(says)) for key, says in entries])
    return as_text(text)


def as_text(text: str) -> str:
    """On one line. Outside code, signs such as the stars of ``5*n*m`` keep their plain meaning."""
    parts = re.split(r"(`+[^`]+`+)", " ".join(text.split()))
    parts[::2] = [re.sub(r"([*\[\]|])", r"\\\1", each).replace("<", "&lt;") for each in parts[::2]]
    return "".join(parts)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def filled(markdown: str) -> str:
    parts = {part.__name__: part for part in (modules, commands, installed, examples)}
    return re.sub(r"<!-- generated: (\w+) -->", lambda ask: "\n\n".join(parts[ask[1]]()), markdown)


def module_page(name: str) -> str:
    # The core's classes get public members from private bases. A plugin's would repeat the core's.
    options = f"inherited_members: {name == 'hfs_core'}, members: {exported(name)}"
    return f"::: {name}\n    options: {{{options}}}\n"


def on_config(config: MkDocsConfig) -> None:
    config.nav.append({"Modules": [{name: f"api/{name}.md"} for name in public_modules()]})


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name in public_modules():
        files.append(File.generated(config, f"api/{name}.md", content=module_page(name)))
    return files


def on_page_markdown(markdown: str, **_page: object) -> str:
    return filled(re.sub(r"\]\(\.\./examples/([\w-]+)/[^)]*", r"](examples.md#\1", markdown))
