"""Hashes of the code behind a result, so that a changed heuristic is run again."""

import ast
import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import re
import sys
import types
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import hfs_core
from hfs_core import plugins

_CORE = Path(hfs_core.__file__).parent
# What in the core has no bearing on a schedule or on its time.
_INERT = ("cli.py", "testing.py", "files", "data")
KINDS = (
    "heuristics",
    "rules",
    "machine_rules",
    "objectives",
    "variants",
    "constraints",
    "evaluators",
)
"""What the plugins give that can change a run."""
_LITTER = re.compile(r"\..*|__pycache__|.*~")


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:20]


Hasher: TypeAlias = Callable[[tuple[Path, ...], tuple[tuple[str, str], ...]], dict[str, str]]
"""`with_dependencies`, or a cache of it for many settings of one heuristic."""


def of_plugins(used: Iterable[tuple[str, str]], hasher: Hasher | None = None) -> dict[str, str]:
    """A hash for the core, and for each module or package behind these ``(kind, name)``."""
    return (hasher or with_dependencies)((_CORE,), tuple(used))


def of_modules(*modules: types.ModuleType) -> dict[str, str]:
    """The same for these modules' files or packages."""
    return with_dependencies(filter(None, map(root_of, modules)), [])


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


def _homes(kind: str, name: str) -> list[str]:
    """The modules that define an installed thing, and that offer it."""
    item = getattr(plugins(), kind)[name]
    if kind == "rules":
        definitions = [item.priority, item.index or item.pick]
    elif kind == "machine_rules":
        definitions = [item.index, item.values]
    elif kind == "objectives":
        definitions = [item.cost]
    else:
        definitions = [item.function if kind == "heuristics" else item]
    offering = _entry_modules(plugins()).get(plugins().provider(kind, name), [])
    return [*map(home_of, definitions), *offering]


@functools.lru_cache(maxsize=1)
def _entry_modules(_registry: object) -> dict[str, list[str]]:
    """The plugin modules of each distribution. They are read again for each new registry."""
    found: dict[str, list[str]] = {}
    for distribution in importlib.metadata.distributions():
        with contextlib.suppress(Exception):  # The registry reports damaged metadata.
            if points := distribution.entry_points.select(group="hfs"):
                found.setdefault(distribution.name, [point.module for point in points])
    return found


def _roots(kind: str, name: str) -> Iterator[Path]:
    """The files or packages behind an installed thing."""
    registry = plugins()
    provider = registry.provider(kind, name)
    yield from (file for folder in registry.directories if (file := folder / provider).is_file())
    for home in _homes(kind, name):
        if root := root_of(module := sys.modules.get(home)):
            yield root
        # Most of the core runs only what it is told to, but its heuristics choose for themselves.
        if root == _CORE and kind == "heuristics" and module and module.__file__:
            for other in all_of(_mentions(Path(module.__file__).read_bytes()).listed):
                if other[0] != kind:
                    yield from _roots(*other)


def root_of(module: types.ModuleType | None) -> Path | None:
    """A module's file, or the folder of its whole package."""
    if not (file := getattr(module, "__file__", None)) or not (root := Path(file)).is_file():
        return None
    while getattr(module, "__package__", None) and (root.parent / "__init__.py").is_file():
        root = root.parent
    return root


def with_dependencies(roots: Iterable[Path], used: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A hash for each file or package, and those of the ``used`` things, and all they lead to."""
    hashes: dict[str, list[str]] = {}
    queue = list(dict.fromkeys([*roots, *(root for each in used for root in _roots(*each))]))
    for root in queue:
        files, by_file = [], {}
        for file in _files(root):
            data = file.read_bytes()
            if file.suffix == ".py":
                data = data.replace(b"\r\n", b"\n")
                if root != _CORE:
                    by_file[file] = _mentions(data)
            files.append((file.relative_to(root).as_posix(), hashlib.sha256(data).digest()))
        hashes.setdefault(root.name, []).append(digest(files))
        mentions = _used_in_runs(by_file)
        imports = sorted({name for each in mentions for name in each.imports})
        further = [path for name in imports for path in imported(name, root.parent)]
        # A heuristic may run another by name, as in context.solve("neh").
        named = [*named_in(text for each in mentions for text in each.strings)]
        named += all_of({kind for each in mentions for kind in each.listed})
        further += [path for each in named for path in _roots(*each)]
        queue += [path for path in dict.fromkeys(further) if path not in queue]
    return {name: digest(sorted(each)) for name, each in hashes.items()}


def _used_in_runs(by_file: dict[Path, "_Mentions"]) -> list["_Mentions"]:
    """A file that only answers another plugin's hook is used by that plugin, and does not use it.

    Else every shop with a CP-SAT model would depend on all that ``cpsat`` does.
    """
    answering = {name for each in by_file.values() for name in each.for_hooks}
    answering -= {name for each in by_file.values() for name in each.modules}
    return [
        _Mentions(_but_plugins(each.imports)) if file.stem in answering else each
        for file, each in by_file.items()
    ]


def _but_plugins(imports: Iterable[str]) -> frozenset[str]:
    return frozenset(name for name in imports if not name.startswith("hfs_"))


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


def imported(name: str, beside: Path) -> Iterator[Path]:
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
    """The installed things that these strings spell."""
    specs = [text for text in strings if re.fullmatch(r"[\w-]+(\(.*)?", text)]
    for word in sorted({word for spec in specs for word in re.findall(r"[\w-]+", spec.lower())}):
        for kind in KINDS:
            if word in getattr(plugins(), kind):
                yield kind, word


def all_of(words: Iterable[str]) -> list[tuple[str, str]]:
    """Every installed thing, of each kind that is among these words."""
    kinds = sorted(set(words) & set(KINDS))
    return [(kind, name) for kind in kinds for name in getattr(plugins(), kind)]


class _Mentions(NamedTuple):
    """The top-level modules that a source imports, its strings, and the kinds that it looks up.

    ``for_hooks`` has each word of the imports inside optional hooks, and ``modules`` of the others.
    """

    imports: frozenset[str]
    strings: frozenset[str] = frozenset()
    listed: frozenset[str] = frozenset()
    modules: frozenset[str] = frozenset()
    for_hooks: frozenset[str] = frozenset()


@functools.lru_cache(maxsize=500)
def _mentions(source: bytes) -> _Mentions:
    try:
        statements = [each for each in ast.parse(source).body if not _is_inert(each)]
    except (SyntaxError, ValueError):
        statements = []
    nodes, of_hooks = list[ast.AST](), list[ast.AST]()
    for statement in statements:
        (of_hooks if _is_optional_hook(statement) else nodes).extend(ast.walk(statement))
    (imports, modules), (hook_imports, for_hooks) = _imports(nodes), _imports(of_hooks)
    constants = [node.value for node in nodes if isinstance(node, ast.Constant)]
    strings = frozenset(each for each in constants if isinstance(each, str))
    # Code that reads `plugins().rules` may use any rule, whatever its name.
    calls = [n for n in nodes if isinstance(n, ast.Call) and _last_name(n.func) == "plugins"]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    direct = [each.attr for each in attributes if each.value in calls and each.attr in KINDS]
    # If it keeps the registry or calls a method, any mention of a kind may be a look-up.
    vague = {*strings, *(each.attr for each in attributes)} if len(direct) < len(calls) else ()
    listed = frozenset(KINDS) & {*direct, *vague}
    return _Mentions(imports | _but_plugins(hook_imports), strings, listed, modules, for_hooks)


def _imports(nodes: list[ast.AST]) -> tuple[frozenset[str], frozenset[str]]:
    """The top-level modules that are imported, and every word of the imports."""
    found = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    names = [each.name for node in found if isinstance(node, ast.Import) for each in node.names]
    names += [n.module for n in found if isinstance(n, ast.ImportFrom) and n.module and not n.level]
    words = frozenset(word for node in found for word in re.findall(r"\w+", ast.unparse(node)))
    return frozenset(name.partition(".")[0] for name in names), words


def _last_name(node: ast.expr) -> str | None:
    return getattr(node, "id", None) or getattr(node, "attr", None)


def _is_optional_hook(statement: ast.stmt) -> bool:
    marks = getattr(statement, "decorator_list", ())
    return any("optionalhook=True" in ast.unparse(each) for each in marks)


def _is_inert(statement: ast.stmt) -> bool:
    """Imports for types never run, and ``__all__`` names the module's own functions."""
    if isinstance(statement, ast.If):
        return _last_name(statement.test) == "TYPE_CHECKING" and not statement.orelse
    return isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__"
