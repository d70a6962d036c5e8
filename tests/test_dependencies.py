import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


def requirements(path, *tables):
    """Those of a pyproject.toml: in ``project``, ``build-system`` or ``dependency-groups``."""
    found = tomllib.loads(path.read_text("utf-8"))
    project = found["project"]
    lists = {
        "project": [
            project.get("dependencies", []),
            *project.get("optional-dependencies", {}).values(),
        ],
        "build-system": [found["build-system"]["requires"]],
        "dependency-groups": found.get("dependency-groups", {}).values(),
    }
    return (Requirement(each) for table in tables for group in lists[table] for each in group)


def test_every_dependency_has_a_lower_bound():
    """Else an installer may keep a version that is years too old."""
    folders = [ROOT, ROOT / "bundle", *ROOT.glob("plugins/*"), *ROOT.glob("examples/hfs-*")]
    assert [
        f"{folder.name}: {each}"
        for folder in folders
        for each in requirements(
            folder / "pyproject.toml", "project", "build-system", "dependency-groups"
        )
        if not any(bound.operator in (">=", "==", "~=") for bound in each.specifier)
    ] == []
