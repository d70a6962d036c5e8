import contextlib
import functools
import importlib
import os
import sqlite3
import subprocess
import sys
import threading

import numpy as np
import pytest

import hfs_core
from hfs_bench.heuristics import fingerprints
from hfs_bench.heuristics.entrants import distinct, enter
from hfs_bench.running.packed_shops import pack_shops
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


def test_dispatch_runs_again_after_a_rule_has_changed(loose, bench):
    shop = hfs_core.Instance([[1, 9, 1], [1, 1, 1], [1, 1, 9]], name="shop")

    def stored_runs(weight):
        (loose.folder / "rule.py").write_text(RULE.format(weight))
        hfs_core.load_plugins([loose.folder])
        bench(["dispatch", "palmer"], [shop])
        with contextlib.closing(sqlite3.connect(loose.folder.parent / "out/runs.sqlite")) as runs:
            return sorted(name for (name,) in runs.execute("SELECT heuristic FROM runs"))

    assert stored_runs(1) == stored_runs(1) == ["dispatch", "palmer"]
    assert stored_runs(-1) == ["dispatch", "dispatch", "palmer"]


PLUGINS = {
    "rules": "Rule('mine', arrival_weight={})",
    "objectives": "Objective('mine', lambda completion, jobs: {} * completion.sum(axis=1))",
    "variants": "type('Mine', (Variant,), dict(name='mine', size={}))",
    "evaluators": "type('Mine', (Evaluator,), dict(name='mine', speed=-{}))",
    "heuristics": "Heuristic(lambda context: [{}], 'mine')",
}


@pytest.mark.parametrize("installed", [True, False], ids=["a plugin", "a function"])
@pytest.mark.parametrize(
    ("kind", "use"),
    [
        ("rules", "context.solve('dispatch')"),
        ("rules", "context.solve('neh(order=dispatch)')"),
        ("rules", "[context.with_rule(each) for each in hfs_core.plugins().rules]"),
        ("heuristics", "found = hfs_core.plugins(); [context.solve(h) for h in found.heuristics]"),
        ("objectives", "context.instance.replace(objective='mine')"),
        ("variants", "context.instance.replace(variant='mine')"),
        ("evaluators", "hfs_core.solve(context.instance, 'neh', evaluator='mine')"),
    ],
)
def test_what_a_heuristic_takes_from_a_plugin_is_part_of_it(loose, kind, use, installed):
    loose.add("user", f"import hfs_core; {use}")
    space = {"__name__": "__main__", "hfs_core": hfs_core}
    exec(f"def user(context): {use}", space)
    user, seen = "user" if installed else space["user"], []
    for value in None, 1, 2, 1:
        if value:
            hook = f"@hookimpl\ndef hfs_{kind}(): return [{PLUGINS[kind].format(value)}]"
            (loose.folder / "given.py").write_text(f"from hfs_core import *\n{hook}")
        assert hfs_core.load_plugins([loose.folder]).problems == []
        seen.append((fingerprint(user, "numpy"), fingerprint("palmer", "numpy")))
    users, others = zip(*seen, strict=True)
    assert len(set(users)) == 3 and users[1] == users[3]
    assert len(set(others)) == 1


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder of installed packages."""
    (folder := tmp_path / "site-packages").mkdir()
    monkeypatch.syspath_prepend(folder)
    yield folder
    monkeypatch.undo()
    for name in "shop_rules", "hfs_keys":
        sys.modules.pop(name, None)
    hfs_core.load_plugins()


def test_a_plugins_module_need_not_be_named_after_its_distribution(site):
    (info := site / "acme-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: acme\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[hfs]\nacme = shop_rules\n")
    seen = set()
    for weight in 1, 2:
        (site / "shop_rules.py").write_text(RULE.format(weight))
        hfs_core.load_plugins()
        seen.add(fingerprint("neh(rule=mine)"))
    assert len(seen) == 2


@pytest.mark.parametrize(
    "cell",
    [
        "from hfs_keys import key\ndef mine(context): return key(context)",
        "def mine(context):\n    import hfs_keys\n    return hfs_keys.key(context)",
    ],
)
def test_a_function_depends_on_the_installed_plugins_that_it_imports(site, cell):
    seen = set()
    for value in 1, 2:
        (site / "hfs_keys.py").write_text(f"def key(context): return [{value}]")
        importlib.invalidate_caches()
        exec(cell, space := {"__name__": "__main__"})
        seen.add(fingerprint(space["mine"]))
    assert len(seen) == 2


def test_an_objective_of_a_script_depends_on_the_plugins_that_it_names(loose):
    def cost(completion, jobs):
        return completion.sum(axis=1) / hfs_core.solve(jobs.instance, "inner").makespan

    shop, seen = hfs_core.Instance([[1]], objective=hfs_core.Objective("share", cost)), set()
    for body in "", "jobs.sort()":
        loose.add("inner", body)
        seen.add(pack_shops([shop], [])[shop.name].hash)
    assert len(seen) == 2
