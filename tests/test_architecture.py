"""What import-linter cannot say: who may import which names."""

import ast
import importlib
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from hfs_core.version import PACKAGES

ROOT = Path(__file__).parents[1]
PUBLIC = {
    "hfs_core",
    "hfs_core.cli",
    "hfs_core.engine",
    "hfs_core.limits",
    "hfs_core.testing",
    "hfs_core.toolkit",
    "hfs_numba.kernels",
    "hfs_numba.simd",
}


def imports(folder):
    """``(file, module, name)`` for everything of hfs that the folder's code imports."""
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                found = [(each.name, None) for each in node.names]
            elif isinstance(node, ast.ImportFrom):
                found = [(node.module, each.name) for each in node.names]
            else:
                continue
            yield from ((path, *each) for each in found if each[0].startswith("hfs_"))


def is_public(module, name):
    if f"{module}.{name}" in PUBLIC:
        return True
    if module not in PUBLIC and "." in module:
        return False
    loaded = importlib.import_module(module)
    return name is None or name in getattr(loaded, "__all__", vars(loaded))


@pytest.mark.parametrize("plugin", sorted(ROOT.glob("plugins/*")), ids=lambda path: path.name)
def test_a_plugin_imports_only_public_names_of_others(plugin):
    own = f"hfs_{plugin.name}".replace("-", "_")
    theirs = [each for each in imports(plugin) if each[1].split(".")[0] != own]
    assert theirs
    assert [each for each in theirs if not is_public(*each[1:])] == []


def test_the_core_imports_no_plugin():
    used = {module.split(".")[0] for each in PACKAGES for _, module, _ in imports(ROOT / each)}
    assert used <= set(PACKAGES)


def test_the_wheel_holds_every_package_beside_the_core():
    shipped = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]
    found = [path.parent.name for path in ROOT.glob("hfs_*/__init__.py")]
    assert sorted(shipped["only-include"]) == sorted(PACKAGES) == sorted(found)


def test_importing_the_core_loads_no_package_beside_it():
    program = "import sys, hfs_core.toolkit, hfs_core.testing; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert set(PACKAGES).intersection(loaded) == {"hfs_core"}
