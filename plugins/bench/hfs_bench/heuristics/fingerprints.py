"""Hashes of the code behind a result, so that a changed heuristic is run again."""

import ast
import functools
import hashlib
import importlib.util
import re
import sys
import types
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import hfs_core
from hfs_core import plugins

_CORE = Path(hfs_core.__file__).parent
# What in the core has no bearing on a schedule or on its time.
_INERT = ("cli", "testing.py", "files", "data", "builtin/benchmark.py", "builtin/json_files.py")
_LITTER = re.compile(r"\..*|__pycache__|.*~")


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:20]


def of_plugins(used: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A hash for the core, and for each module or package behind these ``(kind, name)``."""
    roots = [root for kind, name in used for root in _roots(kind, name)]
    return with_dependencies([_CORE, *roots])


def home_of(definition: Any) -> str:
    """The name of the module that defines a function, or the function inside a partial."""
    return getattr(getattr(definition, "func", definition), "__module__", "")


def is_library(module: types.ModuleType) -> bool:
    """Whether the module comes with Python or was installed into it."""
    top = module.__name__.partition(".")[0]
    file = getattr(module, "__file__", None)
    return top != "__main__" and (top in sys.stdlib_module_names or _installed(Path(file or "")))


def _installed(path: Path) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


def _roots(kind: str, name: str) -> Iterator[Path]:
    """The files or packages that define an installed thing, and that offer it."""
    registry = plugins()
    item, provider = getattr(registry, kind)[name], registry.provider(kind, name)
    yield from (file for folder in registry.directories if (file := folder / provider).is_file())
    if kind == "rules":
        definitions = [item.priority, item.index or item.pick]
    elif kind == "objectives":
        definitions = [item.cost]
    else:
        definitions = [item.function if kind == "heuristics" else item]
    for module in (*map(home_of, definitions), provider.lower().replace("-", "_")):
        if root := root_of(sys.modules.get(module)):
            yield root


def root_of(module: types.ModuleType | None) -> Path | None:
    """A module's file, or the folder of its whole package."""
    if not (file := getattr(module, "__file__", None)) or not (root := Path(file)).is_file():
        return None
    while getattr(module, "__package__", None) and (root.parent / "__init__.py").is_file():
        root = root.parent
    return root


def with_dependencies(roots: Iterable[Path]) -> dict[str, str]:
    """A hash for each of these files or packages, and for each that they lead to."""
    hashes: dict[str, list[str]] = {}
    queue = list(dict.fromkeys(roots))
    for root in queue:
        files, imports, strings = [], set[str](), set[str]()
        for file in _files(root):
            data = file.read_bytes()
            if file.suffix == ".py":
                data = data.replace(b"\r\n", b"\n")
                if root != _CORE:
                    imported, constants = _mentions(data)
                    imports, strings = imports | imported, strings | constants
            files.append((file.relative_to(root).as_posix(), hashlib.sha256(data).digest()))
        hashes.setdefault(root.name, []).append(digest(files))
        further = [path for name in sorted(imports) for path in _imported(name, root.parent)]
        # A heuristic may run another by name, as in context.solve("neh").
        further += [path for used in named_in(strings) for path in _roots(*used)]
        queue += [path for path in dict.fromkeys(further) if path not in queue]
    return {name: digest(sorted(each)) for name, each in hashes.items()}


def _files(root: Path) -> list[Path]:
    if root.is_file():
        return [root]
    inner = (file.relative_to(root) for file in root.rglob("*") if file.is_file())
    return [
        root / file
        for file in sorted(inner, key=Path.as_posix)
        if not any(map(_LITTER.fullmatch, file.parts))
        and (root != _CORE or not any(map(file.is_relative_to, _INERT)))
    ]


def _imported(name: str, beside: Path) -> Iterator[Path]:
    """Where an import leads, if that is the user's own code or another hfs plugin."""
    if name in sys.stdlib_module_names:
        return
    siblings = [beside / f"{name}.py", beside / name / "__init__.py"]
    origins = [] if _installed(beside) else [file for file in siblings if file.is_file()]
    if not origins and (name.startswith("hfs_") or not _installed(beside)):
        try:
            spec = importlib.util.find_spec(name)
        except (ImportError, ValueError):
            return
        if spec and spec.origin and (name.startswith("hfs_") or not _installed(Path(spec.origin))):
            origins = [Path(spec.origin)]
    yield from (f.parent if f.name == "__init__.py" else f for f in origins if f.is_file())


def named_in(strings: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The installed heuristics and rules that these strings spell."""
    specs = [text for text in strings if re.fullmatch(r"[\w-]+(\(.*)?", text)]
    for word in sorted({word for spec in specs for word in re.findall(r"[\w-]+", spec.lower())}):
        for kind in ("heuristics", "rules"):
            if word in getattr(plugins(), kind):
                yield kind, word


@functools.lru_cache(maxsize=500)
def _mentions(source: bytes) -> tuple[set[str], set[str]]:
    """The top-level modules that the source imports, and the strings in it."""
    imports, strings = set[str](), set[str]()
    try:
        # The strings in __all__ name the module's own functions, and no heuristics.
        statements = [each for each in ast.parse(source).body if not _sets_all(each)]
        nodes = [node for each in statements for node in ast.walk(each)]
    except (SyntaxError, ValueError):
        nodes = []
    for node in nodes:
        if isinstance(node, ast.Import):
            imports.update(each.name.partition(".")[0] for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            imports.add(node.module.partition(".")[0])
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            strings.add(node.value)
    return imports, strings


def _sets_all(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__"
