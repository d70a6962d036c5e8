"""Clean environments outside the checkout. These tests download packages: see `make installs`."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.test_dependencies import requirements

ROOT = Path(__file__).parents[2]
UV = str(Path(sys.executable).with_name("uv"))

# One process for all, as `uv build` starts two for each. The test of `uv tool` builds as users do.
BUILD = """
import contextlib, sys, hatchling.build
for project in sys.argv[2:]:
    with contextlib.chdir(project):
        hatchling.build.build_wheel(sys.argv[1])
"""


def run(*command, cwd=None, **more):
    inherited = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=inherited | more, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Environment:
    def __init__(self, folder):
        self.folder, self.python = folder, folder / "venv" / "bin" / "python"
        run(UV, "venv", "--seed", "--python", sys.executable, folder / "venv", cwd=folder)

    def pip(self, *arguments):
        return run(self.python, "-m", "pip", *arguments, cwd=self.folder)

    def uv_pip(self, command, *arguments):
        """The same as pip, in a tenth of the time."""
        return run(UV, "pip", command, "--python", self.python, *arguments, cwd=self.folder)

    def holding(self, *packages):
        """Leaves only these, what they need, and pip."""
        self.uv_pip("install", "--exact", "pip", *packages)
        return self

    def hfs(self, *arguments):
        return run(self.python.with_name("hfs"), *arguments, cwd=self.folder)

    def json(self, *arguments):
        return json.loads(self.hfs(*arguments, "--json"))

    def heuristics(self):
        listed = self.json("list")
        assert listed["problems"] == []
        return {each["name"] for each in listed["heuristics"]}


@pytest.fixture
def clean(tmp_path):
    return Environment(tmp_path)


@pytest.fixture(scope="session")
def reused_environment(tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("reused"))


@pytest.fixture
def holding(reused_environment, tmp_path):
    """For the large installs: a package that stays keeps its bytecode and its compiled kernels."""
    reused_environment.folder = tmp_path
    return reused_environment.holding


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository of the files as they stand, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = "-c", "user.name=hfs", "-c", "user.email=hfs@example.invalid"
    for command in ["init"], ["add", "."], [*author, "commit", "-m", "Copy"]:
        run("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def wheels(repository, tmp_path_factory):
    """Each distribution's wheel, by its name without ``hfs-``."""
    folder = tmp_path_factory.mktemp("wheels")
    projects = repository, repository / "bundle", *repository.glob("plugins/*")
    builder = next(requirements(ROOT / "pyproject.toml", "build-system"))
    with_builder = "--isolated", "--no-project", "--python", sys.executable, "--with", builder
    run(UV, "run", *with_builder, "python", "-c", BUILD, folder, *projects, cwd=folder)
    return {path.name.split("-")[0].removeprefix("hfs_"): path for path in folder.glob("*.whl")}
