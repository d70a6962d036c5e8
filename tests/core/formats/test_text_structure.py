"""Text is read by its structure: titles, labels, brackets and names around blocks of numbers."""

import csv
import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core as hfs

TIMES = [[41, 52], [13, 24], [35, 66]]
JOBS, STAGES = "41 52\n13 24\n35 66\n", "41 13 35\n52 24 66\n"
PLAIN, HYBRID = hfs.Instance(TIMES), hfs.Instance(TIMES, [2, 1])
NUMBERED = hfs.Instance(TIMES, jobs=[*"123"])
DATED = hfs.Instance(TIMES, due=[90, 40, 200])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("text") / "shop.txt"


@pytest.fixture(scope="module")
def inspect(path):
    def save_and_inspect(text, **options):
        path.write_text(text, "utf-8")
        return hfs.inspect(path, **options)

    return save_and_inspect


@pytest.mark.parametrize(
    ("text", "shop"),
    [
        (f"A small shop, made in 2024\n\n3 2\n{JOBS}The end.", PLAIN),
        (f"Problem 7\n-----\n3 2\nProcessing times:\n{STAGES}", PLAIN),
        (f"3 2 # sizes\n2 1 // machines\n/* the\n9 9 times */\n{STAGES}", HYBRID),
        (f"3 2\nMachines per stage:\n2 1\nTimes:\n{JOBS}", HYBRID),
        (f"3 2\n2 1\n{JOBS}", HYBRID),
        (f"3 2\n{JOBS}Due dates\n90 40 200", DATED),
        (f"3 2\n{JOBS}# due dates\n90 40 200", DATED),
        (f"machines jobs\n2 3\n{STAGES}", PLAIN),
        (f"2 # machines\n3 # jobs\n{STAGES}", PLAIN),
        (f"2 3\n{JOBS}".replace("2 3", "A shop of 3 jobs\n2 3", 1), PLAIN),
        ("2 3\n0 41 1 52\n0 13 1 24\n0 35 1 66", PLAIN),
        (f"3 jobs, 2 machines\n{STAGES}", PLAIN),
        (f"JOBS 3\nMACHINES 2\nPT\n{JOBS}", PLAIN),
        (f"jobs 3 stages 2\n2 1\n{JOBS}", HYBRID),
        (f"Number of jobs:\n3\nNumber of stages:\n2\nMachines:\n2 1\n{STAGES}", HYBRID),
        (f"Aufträge: 3\nMaschinen: 2\nBearbeitungszeiten\n{JOBS}", PLAIN),
        ("n = 3; m = 2;\np = [[41, 52], [13, 24], [35, 66]];\nd = [90, 40,\n 200];", DATED),
        (
            "nbJobs = 3;\nnbStages = 2;\nmach = [2 1];\ndur = [| 41, 52\n | 13, 24\n | 35, 66 |];",
            HYBRID,
        ),
        ("jobs: 3\nstages: 2\ntimes:\n  - [41, 52]\n  - [13, 24]\n  - [35, 66]", PLAIN),
        ("N=3\nM=2\nP=[41 52; 13 24; 35 66]", PLAIN),
        ("n=3\nm=2\nt=array2d(1..n, 1..m, [|41,52|13,24|35,66|]);", PLAIN),
        ("times = [\n [41, 13, 35],\n [52, 24, 66],\n]\nmachines = [2, 1]", HYBRID),
        ("jobs=3\nstages=2\njob1=41,52\njob2=13,24\njob3=35,66", PLAIN),
        ("param n := 3;\nparam m := 2;\nparam p :=\n1 41 52\n2 13 24\n3 35 66;", NUMBERED),
        ("3 2\nJob 1\n41 52\nJob 2\n13 24\nJob 3\n35 66", PLAIN),
        ("3 2\n1 41 52\n2 13 24\n3 35 66", NUMBERED),
        ("3 2\nJ1: 41 52\nJ2: 13 24\nJ3: 35 66", PLAIN),
        ("3 2\n(0, 41) (1, 52)\n(0, 13) (1, 24)\n(0, 35) (1, 66)", PLAIN),
        ("3;2\n41;52\n13;24\n35;66", PLAIN),
        ("3 2\n4,1 52\n13 2.4\n35 66", hfs.Instance([[4.1, 52], [13, 2.4], [35, 66]])),
        (f"3 2\nCut Dry\n{JOBS}", hfs.Instance(TIMES, stages=["Cut", "Dry"])),
        ("3 2\nA 41 52\nD 13 24\nP 35 66", hfs.Instance(TIMES, jobs=[*"ADP"])),
        ("2 2\nM1 41 13\nM2 52 24", hfs.Instance(TIMES[:2], stages=["M1", "M2"])),
        ("2 2\n1 52 0 41\n1 24 0 13", hfs.Instance([[52, 41], [24, 13]], stages=["S2", "S1"])),
    ],
)
def test_text_around_the_numbers(inspect, text, shop):
    reading = inspect(text)
    assert (reading.refusal, reading.shop) == (None, shop)


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (f"n 3\nm 2\ncapacity 4\nTimes\n{JOBS}Energy\n{JOBS}", ["capacity (line 3)", "Energy"]),
        (f"3 2\n{JOBS}Best order\n2 1 3\nMakespan: 155", ["Best order", "Makespan (line 7)"]),
        (f"jobs = 3\nstages = 2\nmachines = 5\n{JOBS}", ["machines (line 3)"]),
        (f"3 2\nWorkers\n2 1\nTimes\n{STAGES}", ["Workers (line 3)"]),
    ],
)
def test_labelled_numbers_that_are_not_used_are_named(inspect, text, unused):
    reading = inspect(text)
    assert reading.shop == PLAIN
    assert all(each in reading.notes[-1] for each in unused)
    assert sum(part.role == "ignore" for part in reading.parts) == len(unused)


@pytest.mark.parametrize(
    "form",
    [
        "case_{k}:\n{sizes}\n{times}\nbest:\n99\n2 1 3\n\n",
        "Problem {k}\n{sizes}\n{times}optimum = 99\n",
        "{name}\n{sizes}\n{times}",
        "seed 4\njobs: 3\nmachines: 2\n{times}",
        "{sizes}\n{times}\n",
    ],
)
def test_a_collection(inspect, path, form):
    names = enumerate(["alpha", "beta", "gamma"])
    shops = [
        form.format(k=k, name=x, sizes="3 2", times=JOBS.replace("41", f"4{k}")) for k, x in names
    ]
    assert inspect("".join(shops), instance=2).shop == PLAIN
    assert [shop.times[0, 0] for shop in hfs.read_all(path)] == [40, 41, 42]


def test_a_shop_in_doubt_follows_the_others_of_its_file(inspect):
    assert inspect(f"A:\n3 2\n{JOBS}B:\n2 3\n{STAGES}", instance=2).shop.n_jobs == 2
    square = inspect(f"A:\n3 2\n{STAGES}B:\n2 2\n41 13\n52 24", instance=2).shop
    assert square.times.tolist() == TIMES[:2]


def test_a_damaged_shop_keeps_its_place_in_a_collection(inspect):
    text = f"set 1:\n3 2\n{JOBS}set 2:\n3 2\n4 5\nset 3:\n3 2\n{JOBS}"
    assert "truncated" in inspect(text, instance=2).refusal
    assert inspect(text, instance=3).shop == PLAIN


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("2 5\n11 2 3 4 5\n2 2 2 9 9", {"rows": (2, 5), "columns": (5, 2)}),
        ("p = [[41, 52], [13, 24], [35, 66]]", {"rows": (3, 2), "columns": (2, 3)}),
    ],
)
def test_both_readings_are_named_and_either_can_be_chosen(inspect, text, choices):
    for way, sizes in choices.items():
        assert f"{sizes[0]} jobs and {sizes[1]} stages" in inspect(text).refusal
        assert f"--jobs-in {way}" in inspect(text).refusal
        assert inspect(text, jobs_in=way).shop.times.shape == sizes


@pytest.mark.parametrize("spelt", [str, str.upper])
def test_labels_with_accents_give_the_sizes(inspect, spelt):
    text = "Número de trabajos: 3\nNúmero de máquinas: 2\nTiempos de proceso\n13 5\n4 6\n7 2"
    assert inspect(spelt(text)).shop.times.tolist() == [[13, 5], [4, 6], [7, 2]]


def test_data_for_a_solver_is_an_unknown_layout_and_no_bad_value(inspect):
    text = "param n := 3;\nparam m := 2;\nparam p : 1 2 :=\n1 3 5\n2 4 6\n3 7 2;"
    assert "layout of this file is not known" in inspect(text).refusal


@pytest.mark.parametrize(("n", "m"), [(2, 3), (8, 9), (10, 20)])
def test_a_shop_may_have_some_more_stages_than_jobs(inspect, n, m):
    times = [[11 + (7 * job + 3 * stage) % 13 for stage in range(m)] for job in range(n)]
    reading = inspect("\n".join(" ".join(map(str, row)) for row in [[n, m], *times]))
    assert reading.shop.times.tolist() == times
    assert "--jobs-in columns" in reading.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n0 5 1 7 2 9\n2 4 0 6 1 8",
        "Two jobs\n2 3\n3 1 5 2 7 3 9\n2 3 4 1 6",
        "2 2\n0 5 1 7 0 9\n0 4 1 6",
        "2 3 2\n2 2 1 4 2 5 1 3 6\n2 1 3 7 2 1 8 2 9",
        "2 4 1.75\n1 2 1 40 4 50\n3 1 4 7 2 1 8 2 9 2 3 1 1 1",
        "2\n3\n2 2 0 4 1 5 1 2 6\n1 2 2 7 0 8",
        "Nb of jobs, Nb of Machines, seed\n2 3 840\nTimes\n5 7 9\n4 6 8\nMachines\n1 2 3\n3 1 2",
        "n=2\nm=3\ndur=[[5,7,9],[4,6,8]]\nroute=[[0,1,2],[2,0,1]]",
    ],
)
def test_a_job_shop_is_called_one(inspect, text):
    assert re.search("this is a (flexible )?job shop", inspect(text).refusal)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("3 2\n1 2 3 4 5 6 7\n", "7 numbers (line 2)"),
        (f"3 2\n{JOBS}{STAGES}", "2 rows of 3 numbers (lines 5 to 6)"),
        ("n = 3\nm = 2\ntimes = [[4,5,6],[7,8,9],[3,2,1]]", "3 rows of 3 numbers"),
        ("3\n2\n11 12 13 14\n15 16 17 18\n", "2 rows of 4 numbers"),
    ],
)
def test_an_unknown_layout_is_called_that(inspect, text, found):
    refusal = inspect(text).refusal
    assert "not known" in refusal and found in refusal and "truncated" not in refusal
    assert re.search("would work|nearest known layout", refusal)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Week 3\n3 2\n{JOBS}".replace("24", "tbd"), "line 4: value 2 of the times, tbd,"),
        (f"3 2\n{STAGES}".replace("52", "n/a"), "line 3: value 1 of the times, n/a,"),
        (f"n=3\nm=2\ndue=[9, tbd, 7]\n{JOBS}", "line 3: value 2 of the due times, tbd,"),
        (f"n=3\nm=2\n{JOBS}due=[9, 7]", "line 6 has 2 due times for 3 jobs"),
        (f"3 2\n{JOBS}".replace("41", "1,041"), "value 1 of the times, 1,041,"),
        (f"n=3\nm=2\nFoo\n{JOBS}Bar\n{JOBS}".replace("41", "9", 1), "line 4 and line 8"),
        (f"lots 3\nsteps 2\nLengths\n{JOBS}Demand\n1 2\n9 4\n5 6", "several tables"),
        pytest.param("99999 5\n" + "1 2 3 4 5\n" * 99999, "limit of 10,000", id="oversize"),
        (f"3 2 77\n{JOBS}", "further numbers.*--layout flow-shop"),
        (f"A shop of 5 jobs\n3 2\n{JOBS}", "speaks of 5 jobs"),
        (f"Cut Dry\n3 2\n{JOBS}", "--format table.*--layout flow-shop"),
    ],
)
def test_a_fault_or_a_doubt_is_named(inspect, text, message):
    assert re.search(message, inspect(text).refusal)


@pytest.mark.parametrize(
    "text",
    [
        "Jobs: 2\nStages: 2\n\nJob;cut;dry\nMachines;2;1\nA;41;52\nB;13;24",
        "Jobs: 2\nStages: 2\n\ncut dry\n41 52\n13 24",
        "2 jobs, 2 machines\nStage A B\nM1 41 13\nM2 52 24",
        "3 4 5\n" * 10,
    ],
)
def test_a_table_stays_with_its_reader(inspect, text):
    reading = inspect(text)
    assert reading.reader == "table" and reading.shop


def test_a_stage_that_looks_like_something_else_gets_a_note(inspect):
    assert "count up" in inspect("4 2\n1 30\n2 40\n3 20\n4 70").notes[0]
    assert "sums" in inspect("4 3\n5 3 8\n2 4 6\n9 2 11\n4 7 11").notes[0]


TITLES = ["", "", "Flow shop", "Data of week 12", "Problem 3", "# 7 8 9", "made 2024-05-01 by Ann:"]
LABELS = ["", "", "Times", "PROCESSING TIMES (min):", "Zeiten", "Numbers of the study:", "-----"]
ENDS = ["", "", "EOF", "best: 99", "Answer\n3 1 2", "seed = 5", "Load\n1 2\n3 4", "(a) Draw it."]


def written(draw, times, machines):
    """The shop in one of the layouts, dressed up at random."""
    n, m = len(times), len(times[0])
    gap = draw.choice([" ", " ", "   ", "\t", ", ", ",", ";", " | "])
    way = draw.choice(["jobs", "stages", "pairs"][: 2 + (max(machines) == 1)])
    rows = {
        "jobs": times,
        "stages": list(zip(*times, strict=True)),
        "pairs": [[x for pair in enumerate(row) for x in pair] for row in times],
    }[way]
    extra = draw.choice(["", "", "number", "name", "total", "noise"]) if way != "pairs" else ""
    if extra == "number":
        rows = [[k, *row] for k, row in enumerate(rows, draw.choice([0, 1]))]
    # With a column more, these rows would truly state another shop: they are numbered, or they
    # are the machine counts and job rows of the published layout.
    is_another = [rows[0][0], rows[1][0]] in ([0, 1], [1, 2]) or (way, n + 1) == ("stages", m)
    if extra in ("total", "noise") and not is_another:
        rows = [[*row, sum(row) if extra == "total" else draw.randint(11, 99)] for row in rows]
    lines = [gap.join(map(str, row)) for row in rows]
    if extra == "name":
        stem = draw.choice({"jobs": ["J", "Job ", "row"], "stages": ["M", "Stage ", "row"]}[way])
        mark = draw.choice([" ", ": ", " = "])
        lines = [f"{stem}{k}{mark}{line}" for k, line in enumerate(lines, 1)]
    elif draw.random() < 0.2:
        lines = [
            "p = [",
            *(f"[{line.replace(';', ',').replace('|', '')}]," for line in lines),
            "];",
        ]
    sizes = draw.choice(
        [
            f"{n}{gap}{m}",
            f"{n}\n{m}",
            f"n = {n}\nm = {m}",
            f"Stages: {m}\nJobs: {n}",
            f"jobs stages\n{n} {m}",
            f"stages, jobs\n{m}, {n}",
            f"nbJobs={n}; nbStages={m};",
        ]
    )
    counts = draw.choice(["", "machines = ", "Machines\n"]) + gap.join(map(str, machines))
    parts = [draw.choice(TITLES), sizes, counts * (max(machines) > 1), draw.choice(LABELS)]
    return draw.choice(["\n", "\n\n"]).join([*parts, *lines, draw.choice(ENDS)])


def outcome(inspect, seed):
    draw = random.Random(seed)
    n, m, longest = draw.randint(2, 9), draw.randint(2, 5), draw.choice([9, 99, 99])
    times = [[draw.randint(1, longest) for _ in range(m)] for _ in range(n)]
    machines = [draw.randint(1, 4) for _ in range(m)] if draw.random() < 0.4 else [1] * m
    text = written(draw, times, machines)
    reading = inspect(text)
    if reading.shop is None:
        return "asked"
    found = reading.shop.times.tolist(), list(reading.shop.machines), reading.shop.has_due
    if found == (times, machines, False):
        return "equal"
    if n == m and found == ([*map(list, zip(*times, strict=True))], machines, False):
        # Nothing in a square of bare numbers tells its direction, so the published one is taken.
        assert not re.search("[a-z].*\n.*[0-9]", text.replace("\n\n", "\n")), text
        return "asked"
    raise AssertionError(f"another shop came back from:\n{text}")


@settings(deadline=None)
@given(st.integers(0, 2**32))
def test_a_shop_comes_back_equal_or_with_a_question(inspect, seed):
    assert outcome(inspect, seed) in ("equal", "asked")


def test_most_shops_come_back_equal(inspect):
    assert sum(outcome(inspect, seed) == "equal" for seed in range(300)) > 150


def test_the_outside_files_that_have_no_column_headings(data):
    seen = 0
    for folder in data / "reported", data / "reported-2":
        for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()):
            if not row["file"].endswith((".txt", ".fjs")):
                continue
            options = {"instance": row["flags"].split()[-1]} if row["flags"] else {}
            if (reading := hfs.inspect(folder / row["file"], **options)).reader == "table":
                continue
            seen += 1
            if reading.shop:
                assert reading.shop.times.tolist() == json.loads(row["times"]), row
            else:
                assert row["outcome"] != "read", row
                assert re.search(row.get("says") or "layout .* not known", reading.refusal), row
    assert seen == 15
