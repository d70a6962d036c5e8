"""Finding plugin modules: built in, installed, and in folders that the user names."""

import hashlib
import importlib
import re
import sys
import types
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from hfs_core.errors import InputError, PluginError
from hfs_core.version import __version__

if TYPE_CHECKING:
    from importlib_metadata import EntryPoint

CORE = "hfs-core"
_HAS_OUR_GROUP = re.compile(r"^\s*\[hfs\]", re.MULTILINE)
_BUILT_IN = (
    "hfs_core.builtin.rules",
    "hfs_core.builtin.index_rules",
    "hfs_core.builtin.objectives",
    "hfs_core.builtin.numpy_evaluator",
    "hfs_core.builtin.dispatch",
    "hfs_formats.benchmark",
    "hfs_formats.json_files",
)


class Candidate(NamedTuple):
    """A plugin that is not imported yet. ``provider`` is its distribution, or its file."""

    name: str
    provider: str
    version: str
    load: Callable[[], types.ModuleType]


def normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name.strip()).lower()


def built_in() -> Iterator[Candidate]:
    for module in _BUILT_IN:
        yield Candidate(module, CORE, __version__, partial(importlib.import_module, module))


def installed() -> list[Candidate]:
    """One distribution at a time, since ``entry_points()`` fails for all if one is damaged."""
    import importlib_metadata

    found: dict[str, list[Candidate]] = {}
    for distribution in importlib_metadata.distributions():
        if candidates := _candidates_of(distribution):
            # As for an import, the first on the path hides the others of its name.
            found.setdefault(normalised(candidates[0].provider), candidates)
    return sorted(chain(*found.values()), key=lambda each: (each.provider, each.name))


def _candidates_of(distribution: Any) -> list[Candidate]:
    try:
        if not _HAS_OUR_GROUP.search(distribution.read_text("entry_points.txt") or ""):
            return []
    except UnicodeDecodeError as error:
        if not _HAS_OUR_GROUP.search(error.object.decode("latin-1")):
            return []
    except OSError:
        return []
    # Only this private path names a distribution whose metadata cannot be read.
    name = Path(str(getattr(distribution, "_path", "a distribution"))).stem.partition("-")[0]
    try:
        metadata = distribution.metadata
        if metadata is None or not (metadata.get("Name") and metadata.get("Version")):
            raise ValueError("it has no name or no version")
        name, needs = metadata["Name"], metadata.get_all("Requires-Dist") or []
        return [
            Candidate(each.name, name, metadata["Version"], partial(_load_installed, each, needs))
            for each in distribution.entry_points.select(group="hfs")
        ]
    except Exception as error:
        reason = f"its metadata is damaged ({type(error).__name__}: {error}); install it again"
        return [Candidate(name, normalised(name), "", partial(_refuse, reason))]


def _refuse(reason: str) -> NoReturn:
    raise PluginError(reason)


def loose(directory: Path) -> Iterator[Candidate]:
    if not directory.is_dir():
        raise InputError(f"the plugins folder {directory} does not exist")
    for path in sorted(directory.glob("*.py")):
        if not path.name.startswith(("_", ".", "test_", "conftest")):
            yield Candidate(path.stem, path.name, "", partial(_load_file, path))


def _load_installed(entry_point: "EntryPoint", requirements: list[str]) -> types.ModuleType:
    for requirement in requirements:
        wanted = re.match(r"hfs[-_.]core\b[^;]*?(>=|~=|==|>)\s*(\d+(?:\.\d+)*)", requirement, re.I)
        if wanted:
            needed, have = _release(wanted[2]), _release(__version__)
            if have < needed or (wanted[1] == ">" and have == needed):
                raise PluginError(
                    f"it needs a newer core, {CORE}{wanted[1]}{wanted[2]}; this is {__version__}"
                )
    return entry_point.load()


def _release(version: str) -> list[int]:
    numbers = [int(number) for number in re.findall(r"\d+", version)]
    return (numbers + [0] * 3)[:3]


def _load_file(path: Path) -> types.ModuleType:
    # Compiled from the source every time: a bytecode cache misses an edit within one second.
    # The made-up name keeps a file called numpy.py from replacing the real one.
    name = f"_hfs_loose_{path.stem}_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module
