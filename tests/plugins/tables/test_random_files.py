"""A random shop in a random file comes back equal, or with a question. Never as another shop."""

import csv
import io
import os
import random

import hfs_core
from tests.plugins.tables import files

TITLES = ["Week 12", "PROCESSING TIMES", "Plan, draft 2", "Q3. Find the best order of 4 jobs."]
FOOTNOTES = ["Checked on Monday", "(a) Draw the chart, and give the idle time.", "Source: ERP"]
JOB_WORDS = ["Job", "Order", "job_id", "Product", "Auftrag", "Pedido", "Task", "工件", "Part no."]
STAGE_WORDS = ["Stage", "Operation", "Machine", "Work centre", "Arbeitsgang", "Etapa", "工序"]
TIME_WORDS = ["Time", "Duration", "processing_time", "Dauer", "Run time", "RunTime"]
JOBS = [
    [f"J{n}" for n in range(1, 9)],
    [f"Job {n}" for n in range(1, 9)],
    [f"SO-{n}" for n in range(1040, 1048)],
    list("ABCDEFGH"),
    ["Door", "Oak shelf", "Bearing", "Tür", "Lid, red", "Frame", "Housing", "Stool"],
]
STAGES = [
    [f"M{n}" for n in range(1, 6)],
    [f"Stage {n}" for n in range(1, 6)],
    ["Cutting", "Stitching", "Heat treat", "Glazing", "Packing"],
    ["p_braze", "p_bake", "p_flux", "p_etch", "p_seal"],
    ["Zuschnitt", "Kante", "Beize", "Lack", "Versand"],
]
NUMBERS = ["Priority", "unit_cost", "min_leadtime_hr", "Drawing no.", "Weight (kg)", "batch_id"]
NUMBERS += ["SalePrice", "Oven temperature", "scrap_rate", "Qty", "Länge", "Week"]
BESIDE = [
    [["Units sold"], ["Model", "Q1", "Q2"], ["X", 40, 35], ["Y", 25, 60]],
    [["Machine", "Power", "Hourly rate"], ["Big", 7, 50], ["Small", 3, 20]],
    [["Region", "Jan", "Feb"], ["North", 4, 9], ["South", 6, 2]],
]


def random_file(rng):
    """The rows, and the times, machines and due times that they mean."""
    jobs, stages = rng.choice(JOBS)[: rng.randint(2, 8)], rng.choice(STAGES)[: rng.randint(2, 5)]
    times = [[rng.randint(11, 99) for _ in stages] for _ in jobs]
    machines = rng.choice([None, [rng.randint(1, 4) for _ in stages]])
    due = rng.choice([None, [rng.randint(100, 500) for _ in jobs]])
    more = {
        name: [rng.randint(1, 900) for _ in jobs] for name in rng.sample(NUMBERS, rng.randint(0, 2))
    }
    more |= {"Customer": [rng.choice(["Ann", "Bo"]) for _ in jobs]} if rng.random() < 0.3 else {}
    more |= {rng.choice(["Due", "due_date", "Deadline", "d_j", "Termin"]): due} if due else {}
    layout = rng.choice(["down", "across", "operations"])
    if layout == "operations":
        columns = [
            [rng.choice(JOB_WORDS), *(job for job in jobs for _ in stages)],
            [rng.choice(STAGE_WORDS), *stages * len(jobs)],
            [rng.choice(TIME_WORDS), *(time for row in times for time in row)],
            *([name, *(cell for cell in own for _ in stages)] for name, own in more.items()),
            *([["Machines", *machines * len(jobs)]] if machines else []),
        ]
        rng.shuffle(columns)
    else:
        corner = rng.choice(JOB_WORDS if layout == "down" else STAGE_WORDS)
        columns = [[corner, *jobs, *["Machines"] * bool(machines)]]
        for s, stage in enumerate(stages):
            columns.append([stage, *(row[s] for row in times), *(machines or [])[s : s + 1]])
        for name, own in more.items():
            columns.insert(rng.randint(1, len(columns)), [name, *own, *[""] * bool(machines)])
    rows = columns if layout == "across" else [list(row) for row in zip(*columns, strict=True)]
    return surrounded(rng, rows), (times, machines or [1] * len(stages), due)


def surrounded(rng, rows):
    other, where = rng.choice(BESIDE), rng.choice(["", "", "", "right", "below"])
    if where == "right":
        rows = [[""] * len(rows[0])] * (len(other[0]) == 1) + rows + [[""] * len(rows[0])] * 3
        rows = [
            [*row, "", *more] for row, more in zip(rows, other + [[]] * len(rows), strict=False)
        ]
    rows = rows + [[], *other] * (where == "below")
    above = [[title] for title in rng.sample(TITLES, rng.randint(0, 2))] + [[]] * rng.randint(0, 1)
    below = [[]] * rng.randint(0, 1) + [[rng.choice(FOOTNOTES)]] * rng.randint(0, 1)
    margin = [""] * rng.choice([0, 0, 2])
    rows = [[*margin, *row] for row in above + rows + below]
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def test_a_shop_comes_back_equal_or_with_a_question(tmp_path):
    count, asked = 2 * int(os.environ.get("HFS_EXAMPLES", "100")), 0
    for seed in range(count):
        rng = random.Random(seed)
        rows, expected = random_file(rng)
        if seed % 10:
            csv.writer(text := io.StringIO(), delimiter=rng.choice(",;\t|")).writerows(rows)
            (path := tmp_path / "shop.csv").write_bytes(text.getvalue().encode())
        else:
            (path := tmp_path / "shop.xlsx").write_bytes(files.xlsx({"Sheet1": rows}))
        reading = hfs_core.inspect(path)
        if (shop := reading.shop) is None:
            assert "say which" in reading.refusal or "Choose one" in reading.refusal, (seed, rows)
            asked += 1
        else:
            due = shop.due.tolist() if shop.has_due else None
            assert (shop.times.tolist(), list(shop.machines), due) == expected, (seed, rows)
    # Asking is safe, but must stay the exception.
    assert asked < count / 5
