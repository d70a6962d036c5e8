"""``hfs list``."""

import json
from typing import Any

import click

from hfs_cli import options
from hfs_cli.terminal import columns
from hfs_core import plugins, printable
from hfs_core.interfaces.makers import parameters_in
from hfs_core.interfaces.parameters import REQUIRED, usage_of
from hfs_formats.json_files import FORMAT_VERSION

_SECTIONS = (
    "heuristics",
    "rules",
    "machine_rules",
    "objectives",
    "constraints",
    "variants",
    "evaluators",
    "plans",
    "readers",
    "writers",
    "instance_sets",
    "commands",
)


@click.command("list")
@options.json_flag
def command(as_json: bool) -> None:
    """Show what is installed, who gives it, and what failed to load."""
    found = plugins()
    sections = {
        kind: [_entry(kind, name, item) for name, item in sorted(getattr(found, kind).items())]
        for kind in _SECTIONS
    }
    default = found.default_heuristic()
    if as_json:
        document = {"format_version": FORMAT_VERSION, **sections, "default": default.name}
        for key in "problems", "unavailable":
            document[key] = [problem._asdict() for problem in getattr(found, key)]
        click.echo(json.dumps(document | {"disabled": found.disabled}, indent=1))
        return
    blocks = [_block(kind, entries) for kind, entries in sections.items() if entries]
    blocks[0] += [
        "",
        f"Default: {default.name}. Without -H, the heuristic with the highest preference runs.",
        "A plugin sets its own preference: the better its schedules on average, the higher.",
    ]
    if found.disabled:
        blocks.append(["Switched off", printable(", ".join(found.disabled))])
    for title, problems in ("Not available here", found.unavailable), ("Problems", found.problems):
        if problems:
            blocks.append([title, *(printable(": ".join(each)) for each in problems)])
    click.echo("\n\n".join("\n  ".join(block) for block in blocks))


def _entry(kind: str, name: str, item: Any) -> dict[str, Any]:
    text = item.__doc__ if isinstance(item, type) else item.help
    summary = " ".join((text or "").strip().split("\n\n")[0].split())
    entry: dict[str, Any] = {
        "name": name,
        "provider": plugins().provider(kind, name),
        "help": summary,
    }
    if kind == "heuristics":
        entry |= {
            key: getattr(item, key)
            for key in ("usage", "source", "fidelity", "preference", "objectives")
        }
        entry["parameters"] = {
            key: None if each.default is REQUIRED else each.show(each.default)
            for key, each in item.parameters.items()
        }
    elif kind in ("rules", "machine_rules", "objectives"):
        entry["usage"] = usage_of(name, parameters_in(item))
    elif kind == "writers":
        entry["suffixes"] = item.suffixes
    return entry


def _block(kind: str, entries: list[dict[str, Any]]) -> list[str]:
    title = kind.replace("_", " ").capitalize()
    if kind != "heuristics":
        rows = [
            [" ".join(e.get("suffixes", [e.get("usage", e["name"])])), e["provider"], e["help"]]
            for e in entries
        ]
        return [title, *columns(rows, "<<<")]
    rows = []
    for entry in entries:
        preference = f"preference {entry['preference']:g}"
        rows.append([entry["usage"], preference, entry["provider"], entry["fidelity"] or ""])
        limit = " For the makespan only." if entry["objectives"] == "makespan" else ""
        rows += [[f"    {entry['help']}{limit}"]] if entry["help"] or limit else []
    return [f"{title} (all take reverse=true, and most rule=NAME)", *columns(rows, "<<<<")]
