import json
import os
import subprocess
import sys

import pytest

import hfs_core
from tests.shops import random_shop

NAMES = ["[red]A", "B, b", "C\x1b[2J"]


@pytest.fixture(autouse=True)
def shop_files(tmp_path, monkeypatch):
    """As listed the makespan is 5 + 1 + 5 + 3 = 14; Johnson's order 2, 3, 1 takes 10."""
    monkeypatch.chdir(tmp_path)
    times = [[5, 1], [1, 5], [3, 3]]
    hfs_core.write(hfs_core.Instance(times), "shop.txt")
    hfs_core.write(hfs_core.Instance(times, jobs=NAMES), "named.json")


def test_the_summary(hfs):
    lines = hfs("solve", "shop.txt", "-H", "neh").stdout.splitlines()
    assert lines[0] == "Read shop.txt: 3 jobs, 2 stages: S1 ×1, S2 ×1"
    assert lines[1].startswith("Makespan 10 (neh, numba evaluator")
    assert lines[2:5] == [
        "This is optimal: no schedule is shorter.",
        "28.6% shorter than running the jobs as listed (14).",
        "Sequence: J2, J3, J1",
    ]
    assert lines[7].split()[:2] == ["S1", "90%*"]
    assert lines[7].index("|J2") < lines[7].index("|J3") < lines[7].index("|J1")


def test_json_output_is_alone_on_standard_output_and_passes_check(hfs):
    done = hfs("solve", "shop.txt", "-H", "NEH(rule=SPT)", "--json", "-o", "plan.json", "--seed", 3)
    with open("plan.json") as file:  # noqa: PTH123
        document = json.load(file)
    assert json.loads(done.stdout) == document
    assert (
        document.items()
        >= {
            "format_version": 1,
            "heuristic": "neh(rule=spt)",
            "seed": 3,
            "makespan": 10,
            "lower_bound": 10,
            "sequence": ["J2", "J3", "J1"],
            "stages": ["S1", "S2"],
        }.items()
    )
    first = {"job": "J2", "stage": "S1", "machine": 1, "start": 0, "end": 1}
    assert document["operations"][0] == first
    assert hfs("check", "shop.txt", "plan.json").exit_code == 0


def test_check_exits_1_and_names_each_violation(hfs, tmp_path):
    plan = json.loads(hfs("solve", "shop.txt", "-H", "neh", "--json").stdout)
    plan["makespan"], plan["operations"][0]["machine"] = 9, 2
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    done = hfs("check", "shop.txt", "plan.json")
    assert done.exit_code == 1
    assert "unknown machine: J2" in done.stdout
    assert "wrong makespan: 9" in done.stdout


def test_the_planners_own_order(hfs):
    def makespan(file, sequence):
        return json.loads(hfs("solve", file, "--sequence", sequence, "--json").stdout)["makespan"]

    assert makespan("shop.txt", "as-listed") == 14
    assert makespan("shop.txt", "J2, J3, J1") == 10
    assert makespan("named.json", f'"B, b",{NAMES[2]},[red]A') == 10


def test_names_are_neither_markup_nor_terminal_codes(hfs):
    output = hfs("solve", "named.json", "-H", "neh").stdout
    assert "Sequence: B, b, C\\x1b[2J, [red]A" in output
    assert "\x1b" not in output


def test_machines_on_the_command_line_win(hfs):
    for flag, counts in (("3", [3, 3]), ("2,1", [2, 1])):
        done = hfs("solve", "shop.txt", "-H", "neh", "--machines", flag, "--json")
        assert json.loads(done.stdout)["machines"] == counts


def test_compare_runs_every_heuristic_best_first(hfs):
    rows = json.loads(hfs("compare", "shop.txt", "--json").stdout)["results"]
    # These refuse a shop with no due times.
    refusing = {"edd", "slack", "mdd", "cr", "atc"}
    ran = {row["heuristic"].split("(")[0] for row in rows}
    assert ran == set(hfs_core.plugins().heuristics) - refusing
    assert [row["makespan"] for row in rows] == sorted(row["makespan"] for row in rows)


def test_list_keeps_printed_classic_and_reconstructed_apart(hfs):
    rows = {line.split("(")[0].strip(): line.split() for line in hfs("list").stdout.splitlines()}
    assert rows["neh"][-2:] == ["hfs-neh", "classic"]
    assert rows["fmch"][-1] == "printed"
    assert rows["mch"][-1] == "reconstructed"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.txt", "missing.txt: no such file"),
        ("solve .", "huge.txt: the file is larger"),
        ("solve empty.txt", "empty.txt: the file is empty"),
        ("solve binary.dat", "binary"),
        ("solve huge.txt", "limit of 50 MB"),
        ("--disable tables solve table.csv", "nothing installed reads this kind of file"),
        ("solve shop.txt -H nhe", "Did you mean 'neh'"),
        ("solve shop.txt --evaluator numpi", "Did you mean 'numpy'"),
        ("solve shop.txt --machines 1,x", "--machines takes whole numbers"),
        ("solve shop.txt --machines 0", "0 machines"),
        ("solve shop.txt --machines 1,2,3", "3 machine counts for 2 stages"),
        ("solve named.json --instance 2", "--instance does not apply"),
        ("solve named.json -o ./named.json", "would overwrite the input"),
        ("solve shop.txt -o nowhere/plan.json", "the folder nowhere does not exist"),
        ("solve shop.txt -o plan.doc", "nothing installed writes"),
        ("solve shop.txt --sequence J1,J2", "lacks J3"),
        ("solve shop.txt --sequence J1,J1,J2", "J1 twice"),
        ("solve shop.txt --sequence J1,J2,J33", "Did you mean 'J3'"),
        ("solve shop.txt --sequence as-listed -H neh", "neither -H nor --start"),
        ("compare shop.txt -H neh(x=1)", "unknown parameter 'x'"),
        ("check shop.txt named.json", '"operations" is missing'),
        ("solve shop.txt -H neh -H palmer", "hfs compare takes -H several times"),
        ("solve shop.txt --disable neh", "--disable goes before the command"),
        ("solve shop.txt -H anneal(workers=20000)", "workers must be at most 256"),
        ("slove", "Did you mean 'solve'"),
        ("new-plugin neh", "already taken"),
        ("new-plugin ../up", "cannot name a plugin"),
        ("new-plugin class", "cannot name a plugin"),
    ],
)
def test_bad_input_exits_2_with_one_message(hfs, tmp_path, arguments, message):
    (tmp_path / "empty.txt").touch()
    (tmp_path / "binary.dat").write_bytes(bytes(range(256)) * 4)
    (tmp_path / "table.csv").write_text("Job,Saw\nA,1\n")
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(50_000_001)
    done = hfs(*arguments.split())
    assert (done.exit_code, done.stdout) == (2, "")
    (line,) = done.stderr.splitlines()
    assert message in line


@pytest.mark.parametrize(("name", "spec"), [("My-Idea", "my_idea"), ("heuristic", "heuristic")])
def test_a_new_plugin_runs_unedited_and_is_never_overwritten(hfs, name, spec):
    folder = f"hfs-{name.lower()}"
    assert hfs("new-plugin", name).exit_code == 0
    assert "Makespan 10" in hfs("--plugins-dir", folder, "solve", "shop.txt", "-H", spec).stdout
    assert "exists" in hfs("new-plugin", name).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe gives another error")
def test_the_plans_are_saved_when_nobody_reads_the_summary():
    unread, pipe = os.pipe()
    os.close(unread)
    arguments = "-m hfs_core solve shop.txt -H neh --evaluator numpy -o a.json -o b.json"
    subprocess.run([sys.executable, *arguments.split()], stdout=pipe, stderr=pipe, check=True)
    os.close(pipe)
    assert hfs_core.read_schedule("b.json", hfs_core.read("shop.txt")).makespan == 10


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_run_shows_progress_on_a_terminal_and_ctrl_c_keeps_a_schedule():
    hfs_core.write(random_shop(3000, 10), "large.txt")
    screen, terminal = os.openpty()
    arguments = "-m hfs_core solve large.txt -H neh --evaluator numpy --json".split()  # noqa: SIM905
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Ctrl-C" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(2)
        document = json.loads(process.communicate()[0])
    os.close(screen)
    assert (document["cut_short"], len(document["operations"])) == ("interrupt", 30_000)
