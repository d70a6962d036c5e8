"""``hfs new-plugin``."""

import keyword
import re
import shutil
import string
from pathlib import Path

import click

from hfs_core import InputError, __version__, plugins
from hfs_core.version import PACKAGES

_TEMPLATES = Path(__file__).parent / "plugin_template"
# Taken by the core's packages, and by the two orders that `order=` names.
_RESERVED = {*(package.removeprefix("hfs_") for package in PACKAGES), "lpt", "spt"}
_LISTED_AMONG = {"search": "heuristics", "plan-objective": "objectives"}
_TRY = {
    "heuristic": "compare",
    "search": "compare -H {} -H anneal --time-limit 2",
    "constraint": "solve --constraint {}",
    "objective": "solve --objective {}",
    "plan-objective": "solve --objective {}",
    "variant": "solve --variant {}",
}


@click.command("new-plugin")
@click.argument("name")
@click.option("--kind", type=click.Choice(list(_TRY)), default="heuristic", show_default=True)
def command(name: str, kind: str) -> None:
    """Write the folder hfs-NAME: a working plugin, ready to install and test."""
    word = name.lower().replace("-", "_").removeprefix("hfs_")
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", word) or keyword.iskeyword(word):
        raise InputError(
            f"{name!r} cannot name a plugin: use a letter, then letters, digits, - or _, "
            "and no Python keyword"
        )
    folder = Path(f"hfs-{word.replace('_', '-')}")
    if (
        word in _RESERVED
        or word in getattr(plugins(), _LISTED_AMONG.get(kind, f"{kind}s"))
        or folder.name in plugins().versions
    ):
        raise InputError(f"the name {word} is already taken; see hfs list")
    texts = {
        path.stem.replace("NAME", word): path.read_text(encoding="utf-8")
        for path in [*_TEMPLATES.glob("*.template"), *_TEMPLATES.glob(f"{kind}/*.template")]
    }
    function = word.title().replace("_", "") if kind in ("constraint", "variant") else word
    # The function cannot have a name that the module uses for something else.
    clashes = re.search(
        rf"(?<![\w$]){function}\b",
        re.sub(r'""".*?"""|#[^\n]*', "", texts[f"hfs_{word}.py"], flags=re.S),
    )
    fields = {
        "name": word,
        "function": f"{function}_" if clashes else function,
        "kind": kind,
        "distribution": folder.name,
        "version": __version__,
    }
    try:
        folder.mkdir()
        try:
            for file_name, text in texts.items():
                (folder / file_name).write_text(string.Template(text).substitute(fields), "utf-8")
        except OSError:
            shutil.rmtree(folder)
            raise
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from error
    click.echo(
        f"Wrote {folder}/. Your {kind} is in {folder / f'hfs_{word}.py'}. Next:\n"
        f"  python -m pip install -e ./{folder} pytest\n  python -m pytest {folder}\n"
        f"  hfs {_TRY[kind].format(word)}"
    )
