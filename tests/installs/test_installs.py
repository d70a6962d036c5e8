import json
import sys

import hfs_core as hfs
from tests.docs.pages import run_page
from tests.installs.conftest import ROOT, UV, run

PUBLISHED = sorted(name for name, each in hfs.plugins().heuristics.items() if each.fidelity)


def test_all_the_wheels(holding, wheels):
    clean = holding(*wheels.values())
    due = "edd", "slack", "mdd", "cr", "wspt", "atc"
    assert clean.heuristics() == {*PUBLISHED, *due, "dispatch", "anneal", "cpsat", "ga"}
    clean.hfs("template", "orders.xlsx")
    outputs = "-o", "plan.xlsx", "-o", "plan.html", "-o", "plan.png"
    result = clean.json("solve", "orders.xlsx", *outputs)
    assert (result["heuristic"], result["evaluator"]) == ("anneal", "numba")
    assert "Feasible" in clean.hfs("check", "orders.xlsx", "plan.xlsx")
    clean.hfs("bench", "orders.xlsx", "-H", "neh", "-H", "palmer", "--workers", 1, "--out", "trial")
    assert (clean.folder / "trial" / "report.html").exists()


def test_each_published_heuristic_alone_and_its_removal(clean, wheels):
    assert len(PUBLISHED) == 21
    clean.uv_pip("install", wheels["core"])
    # ig starts from NEH, and famlbm cannot take the example's five stages.
    for name in sorted(set(PUBLISHED) - {"ig", "famlbm"}):
        clean.uv_pip("install", "--no-compile", wheels[name])
        assert clean.heuristics() == {"dispatch", name}
        result = clean.json("solve", "-H", name)
        assert result["evaluator"] == "numpy"
        assert result["makespan"] == hfs.solve(hfs.read(), name, evaluator="numpy").makespan
        assert "numba" not in clean.uv_pip("freeze")
        clean.uv_pip("uninstall", f"hfs-{name}")
    assert clean.heuristics() == {"dispatch"}
    further = ("famlbm", "genetic", "iterated_greedy", "neh")
    clean.uv_pip("install", "--no-compile", *(wheels[name] for name in further))
    assert clean.heuristics() == {"dispatch", "famlbm", "ga", "ig", "neh"}
    expected = hfs.solve(hfs.read(), "ig(start=ga)").makespan
    assert clean.json("solve", "-H", "ig(start=ga)")["makespan"] == expected


def test_pip_from_git_and_from_paths(clean, repository):
    clean.pip("install", f"git+{repository.as_uri()}")
    assert clean.json("solve")["heuristic"] == "dispatch"
    clean.pip("install", f"git+{repository.as_uri()}#subdirectory=plugins/neh")
    assert clean.json("solve")["heuristic"] == "neh"
    clean.pip("install", repository / "plugins" / "mch")
    assert clean.json("solve")["heuristic"] == "mch(x=4)"


def test_the_uv_tool_command(repository, tmp_path):
    url = f"git+{repository.as_uri()}"
    folders = {"UV_TOOL_DIR": str(tmp_path / "tools"), "UV_TOOL_BIN_DIR": str(tmp_path / "bin")}
    command = "tool", "install", url, "--with", f"{url}#subdirectory=bundle"
    run(UV, *command, "--python", sys.executable, cwd=tmp_path, **folders)
    listed = json.loads(run(tmp_path / "bin" / "hfs", "list", "--json"))
    assert {each["name"] for each in listed["heuristics"]} >= {*PUBLISHED, "anneal", "cpsat"}
    assert "Makespan" in run(tmp_path / "bin" / "hfs", "solve", "-H", "neh", "--evaluator", "numpy")


def test_a_new_plugin_needs_no_edit(clean, wheels):
    clean.uv_pip("install", wheels["core"], "pytest")
    clean.hfs("new-plugin", "my-idea")
    clean.pip("install", "./hfs-my-idea")
    assert "2 passed" in run(clean.python, "-m", "pytest", "hfs-my-idea", cwd=clean.folder)
    assert clean.heuristics() == {"dispatch", "my_idea"}
    assert all(row["makespan"] for row in clean.json("compare")["results"])
    assert "my_idea" in clean.hfs("compare")


def test_the_tutorial_ends_at_the_example(holding, wheels):
    left_out = "anneal", "bundle", "cpsat", "gantt", "tables"
    clean = holding(*(path for name, path in wheels.items() if name not in left_out))
    printed = run_page(ROOT / "docs" / "tutorial.md", clean.folder, str(clean.python))
    assert "spread(rule=most_work_left)" in printed
    for name in "hfs_spread.py", "test_hfs_spread.py", "pyproject.toml":
        written = clean.folder / "hfs-spread" / name
        assert written.read_text() == (ROOT / "examples" / "hfs-spread" / name).read_text()
