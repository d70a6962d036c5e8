"""Random shops in random forms, and random damage."""

import contextlib
import csv
import datetime
import io
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

import hfs_core
from hfs_core import InputError, Instance
from tests.plugins.tables.files import ROWS, SHOP, TEXT, WORKBOOKS

JOBS = ["Door", "007", "Oak, oiled", 'The "big" one', "Tür 2", "门", "a;b", "12", "+Sill", "x|y"]
STAGES = ["Cutting", "Heat treatment", "Sägen", "喷漆", "QC", "Oven 2"]


@st.composite
def shops(draw, names):
    jobs = draw(st.lists(names, min_size=1, max_size=7, unique=True))
    stages = draw(st.lists(st.sampled_from(STAGES), min_size=1, max_size=4, unique=True))
    random = draw(st.randoms(use_true_random=True))
    ticks = [[random.randint(1, 3000) for _ in stages] for _ in jobs]
    # The first job and the first stage skip nothing, so that every form can show them all.
    for row in ticks[1:]:
        row[1:] = [time * (random.random() < 0.7) for time in row[1:]]
    clock, scale = draw(st.sampled_from([(None, 1), (None, 100), ("h:mm", 1)]))
    times = [[Decimal(time) / scale for time in row] for row in ticks]
    machines = [random.randint(1, 4) for _ in stages]
    return Instance(times, machines, jobs=jobs, stages=stages, clock=clock)


def laid_out(draw, shop, cell):
    jobs = [[job, *map(cell, row)] for job, row in zip(shop.jobs, shop.times.tolist(), strict=True)]
    layout = draw(st.sampled_from(["jobs down", "jobs across", "operations"]))
    if layout == "operations":
        return [["Order", "Operation", "Time", "Machines"]] + [
            [job, stage, time, count]
            for job, *times in jobs
            for stage, time, count in zip(shop.stages, times, shop.machines, strict=True)
        ]
    counts = ["Machines", *shop.machines]
    headed = [f"{stage} ({count})" for stage, count in zip(shop.stages, shop.machines, strict=True)]
    corner = "Job" if layout == "jobs down" else "Stage"
    forms = [[shop.stages, counts, *jobs], [shop.stages, *jobs, counts], [headed, *jobs]]
    header, *rows = draw(st.sampled_from(forms))
    rows = [[corner, *header], *rows]
    if draw(st.booleans()):
        rows.append(["Total", *map(cell, shop.times.sum(axis=0).tolist())])
    for label, value in draw(st.sets(st.sampled_from([("Priority", 480), ("Customer", "Ann")]))):
        extra = [label, *("" if row[0] in ("Machines", "Total") else value for row in rows[1:])]
        rows = [[*row, more] for row, more in zip(rows, extra, strict=True)]
    return rows if layout == "jobs down" else list(zip(*rows, strict=True))


@given(shops(st.sampled_from(JOBS)), st.data())
def test_any_shop_reads_back_from_any_form(read, shop, data):
    draw = data.draw
    kind = draw(st.sampled_from([",", ";", "\t", *WORKBOOKS]))
    skip, mark = draw(st.sampled_from(["", "-", 0])), draw(st.sampled_from(".,"))

    def cell(ticks):
        if not ticks:
            return skip
        if kind in WORKBOOKS:
            return datetime.timedelta(minutes=ticks) if shop.clock else shop.to_units(ticks)
        return shop.format_time(shop.to_units(ticks)).replace(".", mark)

    margin = [""] * draw(st.integers(0, 2))
    title = draw(st.sampled_from([[], [["Plan for week 12"]], [["Plan"], []]]))
    rows = [*title, *([*margin, *row] for row in laid_out(draw, shop, cell))]
    if kind in WORKBOOKS:
        assert read(WORKBOOKS[kind]({"Times": rows}), kind) == shop
    else:
        text = io.StringIO()
        ends = draw(st.sampled_from(["\n", "\r\n", "\r"]))
        csv.writer(text, delimiter=kind, lineterminator=ends).writerows(rows)
        encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
        assert read(text.getvalue().encode(encoding)) == shop


any_name = st.one_of(
    st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), min_size=1, max_size=6),
    st.text("=+-@'\" ,;\t\n07.e:", min_size=1, max_size=4),
).filter(str.strip)


@given(shops(any_name), st.sampled_from([".csv", ".tsv", ".xlsx"]))
def test_any_schedule_reads_back_with_its_names(tmp_path, shop, suffix):
    result = hfs_core.solve(shop, "dispatch", evaluator="numpy")
    hfs_core.write(result, path := tmp_path / f"plan{suffix}")
    assert hfs_core.read_schedule(path, shop) == result.schedule


WORDS = [
    *("Job", "Stage", "Machines", "Machine", "Total", "Time", "Start", "End", "No.", "Due"),
    *("A", "B", "Cut_(2)", "min", "Max", "#", "-", '"', "'"),
]
any_cell = st.sampled_from([*WORDS, "", "", "0", "1", "2", "3", "7", "1.234", "1:30", "-1", "2 h"])
any_options = st.fixed_dictionaries(
    {},
    optional={
        "jobs_in": st.sampled_from(["rows", "columns"]),
        "stages": st.sampled_from(["A", "2,3", "Cut"]),
        "header": st.integers(0, 3),
        "job_names": st.sampled_from(["1", "B"]),
    },
)


@given(st.lists(st.lists(any_cell, max_size=5), max_size=6), st.sampled_from(",; "), any_options)
def test_any_grid_is_read_or_refused_in_words(read, tmp_path, rows, separator, options):
    """A crash in the reader would come out as a PluginError."""
    text = "\n".join(map(separator.join, rows))
    for given_options in ({}, options):
        with contextlib.suppress(InputError):
            read(text, format="table", **given_options)
    (plan := tmp_path / "plan.csv").write_text(f"job,stage,machine,start,end\n{text}")
    with contextlib.suppress(InputError):
        hfs_core.check(SHOP, hfs_core.read_timetable(plan, SHOP))


FILES = {".csv": TEXT.encode()} | {
    suffix: build({"T": ROWS}) for suffix, build in WORKBOOKS.items()
}


@given(st.sampled_from(list(FILES)), st.data())
def test_a_damaged_file_is_read_or_refused_in_words(read, suffix, data):
    content = bytearray(FILES[suffix])
    for _ in range(data.draw(st.integers(1, 4))):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    with contextlib.suppress(InputError):
        read(bytes(content), suffix)
