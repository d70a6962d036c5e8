import functools
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import hfs_core
from hfs_bench.heuristics import fingerprints
from hfs_bench.heuristics.entrants import distinct, enter
from hfs_core import InputError

RULE = """
from hfs_core import Rule, hookimpl
@hookimpl
def hfs_rules(): return [Rule("mine", arrival_weight={})]
"""
CELL = """
import numpy as np
WEIGHT, TAGS = {weight}, {{"a", "b", "c", "d"}}
class Key:
    def of(self, times): return times.sum(axis=1) * {sign}
def key(times, depth=1): return key(times, 0) if depth else Key().of(times) + WEIGHT * len(TAGS)
def mine(context): return np.argsort([k for k in key(context.instance.times)])
"""


def fingerprint(heuristic, evaluator=None):
    return enter(heuristic, evaluator).fingerprint


def test_what_a_heuristic_uses_is_part_of_it(loose):
    (loose.folder / "rule.py").write_text(RULE.format(1))
    loose.add("inner")
    loose.add("outer", "context.solve('inner(reverse=true)')")
    specs = ["neh", "neh(order=inner)", "outer", "neh(rule=mine)"]

    def changed(edit):
        before = {spec: fingerprint(spec) for spec in specs}
        edit()
        hfs_core.load_plugins([loose.folder])
        return [spec for spec in specs if fingerprint(spec) != before[spec]]

    assert changed(lambda: loose.add("inner", "jobs.sort()")) == ["neh(order=inner)", "outer"]
    assert changed(lambda: (loose.folder / "rule.py").write_text(RULE.format(2))) == specs[-1:]
    assert changed(lambda: loose.add("unrelated")) == []


def test_the_users_own_modules_count_and_their_data(loose, tmp_path, monkeypatch):
    (package := tmp_path / "library/weights").mkdir(parents=True)
    (package / "__init__.py").touch()
    monkeypatch.syspath_prepend(package.parent)
    (loose.folder / "_beside.py").write_text("import weights")
    loose.add("mine", "import _beside")
    seen = {fingerprint("mine")}
    for file in (loose.folder / "_beside.py", package / "deep.py", package / "table.json"):
        file.write_text("import weights  # edited")
        seen.add(fingerprint("mine"))
    (package / "__pycache__").mkdir()
    (package / "__pycache__/deep.pyc").touch()
    assert len(seen | {fingerprint("mine")}) == 4


def test_the_toolkit_and_the_evaluator_count():
    assert {"hfs_core", "hfs_neh.py"} <= enter("neh", None).sources.keys()
    assert fingerprint("neh", "numpy") != fingerprint("neh", "numba")


def test_a_function_is_known_by_what_it_does():
    def made(weight=1, sign=1, file="cell-1", above=""):
        space = {"__name__": "__main__"}
        exec(compile(above + CELL.format(weight=weight, sign=sign), file, "exec"), space)
        return fingerprint(space["mine"])

    def weighted(weight):
        return lambda context: [weight]

    def plain(context, weight):
        return [weight]

    assert made() == made(file="cell-9", above="unused = 5\n")
    assert len({made(), made(weight=2), made(sign=-1)}) == 3
    assert fingerprint(weighted(1)) == fingerprint(weighted(1)) != fingerprint(weighted(2))
    for weights in (1, 1, 2), (np.zeros(9999), np.zeros(9999), np.eye(1, 9999, 5000)[0]):
        entrants = [enter(functools.partial(plain, weight=each), None) for each in weights]
        assert len({(each.name, each.fingerprint) for each in entrants}) == 2
    with pytest.raises(InputError, match="two different heuristics are called lambda"):
        distinct([enter(weighted(1), None), enter(weighted(2), None)])


def test_a_scripts_function_is_the_same_in_the_next_process():
    code = CELL.format(weight=1, sign=1)
    code += "from hfs_bench.heuristics.entrants import enter; print(enter(mine, None).fingerprint)"
    environments = [os.environ | {"PYTHONHASHSEED": seed} for seed in "12"]
    assert (
        len({subprocess.check_output([sys.executable, "-c", code], env=e) for e in environments})
        == 1
    )


def test_a_function_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to a worker"):
        enter(lambda context: lock, None)


def test_an_exported_name_is_not_taken_for_a_heuristic(loose):
    (loose.folder / "_beside.py").write_text("__all__ = ['other']")
    loose.add("mine", "import _beside")
    before = fingerprint("mine")
    loose.add("other")
    assert fingerprint("mine") == before


def test_what_is_left_out_of_the_cores_hash_exists():
    """Or a move within the core would make an edit of its readers rerun every experiment."""
    assert [name for name in fingerprints._INERT if not (fingerprints._CORE / name).exists()] == []
