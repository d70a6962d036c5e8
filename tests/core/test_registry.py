import json
import subprocess
import sys
import textwrap

import pytest

import hfs_core

GOOD = """
from hfs_core import heuristic, hookimpl

@heuristic
def {name}(context):
    '''The jobs as listed.'''
    return range(context.instance.n_jobs)

@hookimpl
def hfs_heuristics():
    return [{name}]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a distribution on the path, as an installer would."""
    modules = []

    def make(distribution, source, entry="extra", requires="hfs-core>=0.1"):
        modules.append(module := distribution.replace("-", "_"))
        (tmp_path / f"{module}.py").write_text(textwrap.dedent(source))
        info = tmp_path / f"{module}-1.0.dist-info"
        info.mkdir()
        metadata = f"Metadata-Version: 2.1\nName: {distribution}\nVersion: 1.0\n"
        (info / "METADATA").write_text(f"{metadata}Requires-Dist: {requires}\n")
        (info / "entry_points.txt").write_text(f"[hfs]\n{entry} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path)

    yield make
    monkeypatch.undo()
    for module in modules:
        sys.modules.pop(module, None)
    hfs_core.load_plugins()


MINE = GOOD.format(name="mine")


@pytest.mark.parametrize(
    ("source", "requires", "reason"),
    [
        ("import no_such_library", "hfs-core", "No module named 'no_such_library'"),
        ("def (", "hfs-core", "SyntaxError"),
        ("raise SystemExit(3)", "hfs-core", "SystemExit"),
        (
            MINE.replace("hfs_heuristics", "hfs_heuristic"),
            "hfs-core",
            "did you mean hfs_heuristics",
        ),
        (MINE.replace("@hookimpl", ""), "hfs-core", "lacks the @hookimpl"),
        (MINE.replace("@heuristic", ""), "hfs-core", "mark it with @heuristic"),
        (
            MINE.replace("hfs_heuristics()", "hfs_heuristics(x)"),
            "hfs-core",
            "PluginValidationError",
        ),
        (MINE.replace("[mine]", "1 / 0"), "hfs-core", "ZeroDivisionError"),
        (MINE.replace("[mine]", "mine"), "hfs-core", "must return a list"),
        (MINE.replace("(context)", "(context, rule=1)"), "hfs-core", "choose another name"),
        ("x = 1", "hfs-core", "implements no hook"),
        (GOOD.format(name="neh"), "hfs-core", "'neh' is already taken by hfs-neh"),
        (GOOD.format(name="dispatch"), "hfs-core", "already taken by hfs-core"),
        (MINE, "hfs_core<100,>=99.1", "needs a newer core, hfs-core>=99.1"),
    ],
)
def test_a_broken_plugin_is_reported_and_costs_nothing_else(hfs, install, source, requires, reason):
    install("a-broken", source, requires=requires)
    listing = json.loads(hfs("list", "--json").stdout)
    (problem,) = listing["problems"]
    assert problem["provider"] == "a-broken"
    assert reason in problem["reason"]
    assert "a-broken" not in {entry["provider"] for entry in listing["heuristics"]}
    solved = hfs("solve", "-H", "neh")
    assert solved.exit_code == 0
    assert "a-broken" in solved.stderr


def test_two_entry_points_of_one_name_are_reported_and_both_load(install):
    install("one", GOOD.format(name="first"))
    install("two", GOOD.format(name="second"))
    found = hfs_core.load_plugins()
    assert {"first", "second"} <= set(found.heuristics)
    assert found.problems == [("two", "the plugin name 'extra' is also used by one")]


def test_a_failing_heuristic_is_one_row_of_compare(hfs, install):
    install("hfs-mine", MINE.replace("range(context.instance.n_jobs)", "1 / 0"))
    rows = json.loads(hfs("compare", "-H", "mine", "-H", "neh", "--json").stdout)["results"]
    assert [row["heuristic"] for row in rows] == ["neh", "mine"]
    assert "mine (from hfs-mine) failed: ZeroDivisionError" in rows[1]["error"]


MISBEHAVING = """
import click
from hfs_core import Evaluator, Writer, heuristic, hookimpl

class Faulty(Evaluator):
    name = "faulty"
    def score(self, sequences):
        raise KeyError(1)

@heuristic
def chatty(context):
    print("thinking")
    return range(context.instance.n_jobs)

hfs_heuristics = hookimpl(lambda: [chatty])
hfs_evaluators = hookimpl(lambda: [Faulty])
hfs_writers = hookimpl(lambda: [Writer("idle", "Z", lambda result, path: None)])
hfs_commands = hookimpl(lambda: [click.Command("boom", callback=lambda: 1 / 0)])
"""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve -H neh --evaluator faulty", "failed in evaluator faulty (from hfs-bad): KeyError"),
        ("solve -H neh -o plan.z", "writer idle (from hfs-bad) wrote nothing"),
        ("boom", "command boom (from hfs-bad) failed: ZeroDivisionError"),
    ],
)
def test_a_plugin_that_fails_in_use_is_named(
    hfs, install, tmp_path, monkeypatch, arguments, message
):
    install("hfs-bad", MISBEHAVING)
    monkeypatch.chdir(tmp_path)
    done = hfs(*arguments.split())
    assert done.exit_code == 2
    assert message in done.stderr
    assert not (tmp_path / "plan.z").exists()


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_what_a_plugin_prints_stays_out_of_json(hfs, install, command):
    install("hfs-bad", MISBEHAVING)
    done = hfs(command, "-H", "chatty", "--json")
    assert json.loads(done.stdout)["format_version"] == 1
    assert "thinking" in done.stderr


def test_loose_files_load_only_when_asked_for(hfs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numpy.py").write_text(MINE)
    assert hfs("solve", "-H", "mine").exit_code == 2
    assert hfs("--plugins-dir", ".", "solve", "-H", "mine").exit_code == 0
    assert sys.modules["numpy"].__file__ != str(tmp_path / "numpy.py")
    assert "does not exist" in hfs("--plugins-dir", "nowhere", "list").stderr


def test_plugins_are_switched_off_by_flag_or_variable(hfs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("HFS_DISABLE", "NEH, hfs-numba")
        listing = json.loads(hfs("--disable", "mch", "list", "--json").stdout)
    assert {"neh", "mch"}.isdisjoint(entry["name"] for entry in listing["heuristics"])
    assert {entry["name"].split("-")[-1] for entry in listing["evaluators"]} == {"numpy"}


def test_the_core_alone_runs_the_baseline_and_says_how_to_add_more(hfs):
    others = set(hfs_core.plugins().versions) - {"hfs-core"}
    done = hfs("--disable", ",".join(others), "solve")
    assert "(dispatch, numpy evaluator" in done.stdout
    assert len(done.stderr.splitlines()) == 1
    assert "pip install" in done.stderr


def test_listing_imports_no_heavy_library():
    program = "import sys; from hfs_cli import main; main(['list'], standalone_mode=False)"
    program += "; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    heavy = "numba llvmlite scipy pandas matplotlib ortools joblib dask jinja2 rich xlsxwriter"
    assert "hfs_neh" in done.stderr.split()
    assert "Problems" not in done.stdout
    assert set(heavy.split()).isdisjoint(done.stderr.split())


@pytest.mark.parametrize(
    ("file", "content", "is_a_plugin"),
    [
        ("entry_points.txt", b"[console_scripts]\nno equals sign\n", False),
        ("entry_points.txt", b"\xff\xfe", False),
        ("entry_points.txt", b"[hfs]\nno equals sign\n", True),
        ("entry_points.txt", b"[hfs]\nx = \xff\n", True),
        ("METADATA", b"", True),
        ("METADATA", b"\xff\xfe", True),
        ("METADATA", b"Name: hfs-hurt\n", True),
    ],
)
def test_damaged_metadata_costs_only_its_own_distribution(
    install, tmp_path, file, content, is_a_plugin
):
    install("hfs-mine", MINE)
    install("hfs-hurt", GOOD.format(name="hurt"), entry="hurt")
    (tmp_path / "hfs_hurt-1.0.dist-info" / file).write_bytes(content)
    found = hfs_core.load_plugins()
    assert "mine" in found.heuristics and "hurt" not in found.heuristics
    assert [each.provider for each in found.problems] == ["hfs-hurt"] * is_a_plugin
    assert all("metadata is damaged" in each.reason for each in found.problems)
