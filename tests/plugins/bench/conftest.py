import functools
import itertools
import shutil
import textwrap
from pathlib import Path

import pytest

import hfs_bench
import hfs_core
from hfs_bench.reporting.drawing import Picture

_EXTRAS = Path(__file__).parents[2] / "released" / "plugins-0.2.0" / "manual" / "extras"
_PLUGIN = """\
import os, signal, time
from pathlib import Path
from hfs_core import heuristic, hookimpl

@heuristic
def {name}(context):
    shop, jobs = context.instance.name, list(range(context.instance.n_jobs))
    with open({log!r}, "a") as log:
        print("{name}", shop, context.seed, file=log)
{body}
    return jobs

@hookimpl
def hfs_heuristics():
    return [{name}]
"""


class LoosePlugins:
    """A plugins folder whose heuristics write each call to a log."""

    def __init__(self, root):
        self.folder, self._log = root / "plugins", root / "calls.log"
        self.folder.mkdir()
        self._log.touch()

    def add(self, name, body=""):
        body = textwrap.indent(textwrap.dedent(body), "    ")
        source = _PLUGIN.format(name=name, body=body, log=str(self._log))
        (self.folder / f"{name}.py").write_text(source)
        hfs_core.load_plugins([self.folder])

    def calls(self, keep=False):
        """The heuristic and the shop of each real run since the last look."""
        # A run that is too short to time is repeated at once.
        runs = itertools.groupby(self._log.read_text().splitlines())
        lines = [tuple(line.split()[:2]) for line, _ in runs]
        if not keep:
            self._log.write_text("")
        return sorted(line for line in lines if "warm-up" not in line)


@pytest.fixture(autouse=True)
def pictures_only_where_seen(request, monkeypatch):
    """Figures are still built. Saving them takes seconds, so that is left to a browser's tests."""
    if {"browser", "pictures"}.isdisjoint(request.fixturenames):
        monkeypatch.setattr(Picture, "of", lambda name, text, _: Picture(name, text, b"s", b"p"))


@pytest.fixture
def pictures():
    """Has the figures saved."""


@pytest.fixture
def loose(tmp_path):
    yield LoosePlugins(tmp_path)
    hfs_core.load_plugins()


@pytest.fixture
def shops(tmp_path):
    """A folder of four small shops, a.txt to d.txt."""
    (folder := tmp_path / "shops").mkdir()
    for name, shop in zip("abcd", hfs_bench.generate(jobs=10, stages=3, count=4), strict=True):
        hfs_core.write(shop, folder / f"{name}.txt")
    return folder


@pytest.fixture
def bench(tmp_path, shops):
    """`bench` on those shops, without the worker, evaluator and report that take seconds."""

    def run(heuristics, instances=shops, out="out", **options):
        options = {"evaluator": "numpy", "workers": 0, "report": False} | options
        return hfs_bench.bench(instances, heuristics, tmp_path / out, **options)

    return run


@pytest.fixture
def on_worker(bench):
    return functools.partial(bench, workers=1)


@pytest.fixture
def manual(loose):
    """A plugins folder with the on_time objective and the buffer variant of 0.2.0's manual."""
    for name in "hfs_on_time.py", "hfs_buffer.py":
        shutil.copy(_EXTRAS / name, loose.folder)
    hfs_core.load_plugins([loose.folder])
    return loose.folder


@pytest.fixture
def dated():
    dates = {"tardiness_factor": 0.4, "due_range": 0.6, "release_range": 0.2, "max_weight": 3}
    return hfs_bench.generate(jobs=10, stages=3, machines=2, count=3, **dates)
