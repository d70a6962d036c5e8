"""Finding the table, and telling jobs, stages and machine counts from all else."""

import csv
import re
import shlex

import pytest

from tests.plugins.tables.files import SHOP, TEXT

JOBS = "Door,31,12,7 / Frame,44,,9 / Sill,18,26,5"
HEAD = "Job,Cutting,Gluing,Packing"
COUNTS = "Machines,2,1,3"
OPERATIONS = [
    *("Frame,Cutting,44,2", "Frame,Packing,9,3"),
    *("Door,Cutting,31,2", "Door,Gluing,12,1", "Door,Packing,7,3"),
    *("Sill,Cutting,18,2", "Sill,Gluing,26,1", "Sill,Packing,5,3"),
]

# The same shop each time, and what the notices must then say.
LAYOUTS = {
    "title": (f"Week 12,,, / ,,, / {TEXT}", ""),
    "settings above": (f"Week,12 / Planner,Ann /  / {TEXT}", "row 1 (Week)"),
    "footnote": (f"{TEXT} / Times are estimates,see ERP,,", "row 7"),
    "two lines of headings": (f"Job,Stage 1,Stage 2,Stage 3 / {TEXT[3:]}", ""),
    "merged heading": (f"Job,Processing time,, / {TEXT[3:]}", ""),
    "units row": (f"{HEAD} / ,min,min,min / {COUNTS} / {JOBS}", ""),
    "header again": (TEXT.replace("Sill", f"{HEAD}\nSill"), ""),
    "counts above": (f"{COUNTS} / {HEAD} / {JOBS}", ""),
    "counts below": (f"{HEAD} / {JOBS} / ,,, / No. of machines,2,1,3", ""),
    "counts in German": (f"{HEAD} / Anzahl Maschinen,2,1,3 / {JOBS}", ""),
    "counts in Chinese": (f"{HEAD} / 机器数量,2,1,3 / {JOBS}", ""),
    "counts as capacity": (f"{HEAD} / Capacity,2,1,3 / {JOBS}", "read as the machine counts"),
    "counts in headings": (f"Job,Cutting (2 machines),Gluing [1],Packing ×3 / {JOBS}", ""),
    "counts and units": (f"Job,Cutting (2) (min),Gluing [min],Packing (min; 3) / {JOBS}", "Gluing"),
    "counts in a list": (
        f"{HEAD} / {JOBS} /  / Stage,Machines / Packing,3 / Gluing,1 / cutting,2",
        "",
    ),
    "total": (f"{TEXT}Total,93,38,21", "row 6 (Total)"),
    "stale total": (f"{TEXT}Grand total,1,1,1", "row 6 (Grand total)"),
    "unnamed total": (f"{TEXT},93,38,21", "totals left out: row 6"),
    "subtotal": (TEXT.replace("Sill", "Subtotal doors,75,12,16\nSill"), "Subtotal doors"),
    "statistics": (f"{TEXT}Max,44,26,9 / Average,31,12.7,7", "(Max)"),
    "totals in Finnish": (
        f"{HEAD},Yhteensä / {COUNTS}, / Door,31,12,7,50 / Frame,44,,9,53 / Sill,18,26,5,49 / "
        "Yhteensä,93,38,21,152",
        "column E (Yhteensä) and row 6 (Yhteensä)",
    ),
    "running number": (
        f",{HEAD} / ,{COUNTS} / 1,Door,31,12,7 / 2,Frame,44,,9 / 3,Sill,18,26,5",
        "does not use column A",
    ),
    "jobs across": (
        "Stage,Machines,Door,Frame,Sill / Cutting,2,31,44,18 / Gluing,1,12,-,26 / Packing,3,7,9,5",
        "",
    ),
    "jobs across with extras": (
        "No.,Stage,Door,Frame,Sill,Total,Machines / ,Customer,X,Y,Z,, / 1,Cutting,31,44,18,93,2 / "
        "2,Gluing,12,,26,38,1 / 3,Packing,7,9,5,21,3 / ,Priority,90,95,99,,",
        "does not use Customer and Priority",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, notes, layout):
    text, note = LAYOUTS[layout]
    assert read(text) == SHOP
    assert note in notes() if note else not notes()


DUE = ("Due date", "DueDate", "d_j", "Liefertermin", "Fecha de entrega", "交货期", "納期")


@pytest.mark.parametrize(
    "label",
    [
        *DUE,
        *("Priority", "Qty", "Order quantity", "Release", "Batch size", "Weight (kg)"),
        *("Drawing no.", "Setup time", "Quantité", "Приоритет"),
    ],
)
@pytest.mark.parametrize("place", [1, 2, 3])
def test_other_numeric_columns_are_no_stages(read, notes, label, place):
    rows = [["Job", "Cut", "Dry"], ["A", "3", "5"], ["B", "2", "8"]]
    for row, cell in zip(rows, [label, "70", "40"], strict=True):
        row.insert(place, cell)
    shop = read(" / ".join(map(",".join, rows)))
    assert shop.stages == ("Cut", "Dry")
    if label in DUE or label == "Release":
        assert (shop.due if label in DUE else shop.release).tolist() == [70, 40]
    else:
        assert f"does not use {label}" in notes()


def test_stages_that_sound_like_other_columns(read):
    names = ("Mould release", "Order picking", "Finish", "Quality check", "Machine No. 2")
    assert read(f"Job,{','.join(names)} / A,3,5,2,9,4").stages == names


def test_a_machine_count_makes_a_stage_of_any_column(read):
    assert read("Job,Setup,Media,Cut / Machines,1,1,2 / A,3,5,4").n_stages == 3


def test_jobs_that_look_like_totals(read):
    assert read("Job,A,B,C / J1,1,2,4 / J2,2,5,3 / J3,3,7,7").n_jobs == 3
    assert read(f"{TEXT}Total Care,9,9,9 / Max,1,2,3").n_jobs == 5
    assert read(f"{TEXT}Total,93,38,21", totals="keep").jobs[-1] == "Total"


def test_an_unlabelled_running_number_names_the_jobs(read, notes):
    text = "1,30,12 / 2,44,10 / 3,18,26 / 4,20,21"
    assert read(text).times[0].tolist() == [30, 12]
    assert "counts up" in notes()
    assert read(text, stages="A,B,C").times[0].tolist() == [1, 30, 12]


def test_machine_counts_under_a_strange_label_are_pointed_out(read, notes):
    assert read(f"{HEAD} / Koneet,2,1,3 / {JOBS} / Yhteensä,93,38,21").n_jobs == 4
    assert "row 2 (Koneet) is read as a job" in notes()


def test_machines_option_wins_even_over_bad_counts(read, notes):
    assert read(TEXT.replace(",2,1,3", ",2,0,x"), machines=4).machines == (4, 4, 4)
    assert not notes()


def test_numbered_ovens_are_not_machine_counts(read):
    shop = read("Job,Oven (1),Oven (2) / A,3,5")
    assert (shop.stages, shop.machines) == (("Oven (1)", "Oven (2)"), (1, 1))


def test_options_pick_the_columns_and_the_header(read):
    text = "Job,Part,Cut (min),Due,Dry (min) / A,x,3,9,5 / A,y,2,8,4"
    shop = read(text, stages="dry,C", job_names="Part")
    assert (shop.jobs, shop.stages) == (("x", "y"), ("Dry", "Cut"))
    assert shop.times.tolist() == [[5, 3], [4, 2]]
    assert read("10,20 / 3,5", header=1).stages == ("10", "20")
    assert read("0,1,2 / 3,5,4", header="none").n_jobs == 2


@pytest.mark.parametrize(
    ("text", "jobs"),
    [
        ("Job,1,2,3 / Machine 1,4,5,7 / Machine 2,6,7,9", ("1", "2", "3")),
        ("Job/Machine,M1,M2 / 1,4,5 / 2,6,7", ("1", "2")),
        (",J1,J2 / A,4,5 / B,6,7", ("J1", "J2")),
        (",Door,Sill / Cutting,4,5 / Sanding,6,7", ("Door", "Sill")),
        ("Etapa,Puerta,Mesa / A,4,5 / B,6,7", ("Puerta", "Mesa")),
        ("工序,工件1,工件2 / 甲,4,5 / 乙,6,7", ("工件1", "工件2")),
    ],
)
def test_labels_tell_where_the_jobs_are(read, text, jobs):
    assert read(text).jobs == jobs


def test_where_labels_do_not_tell_the_flag_is_named(read, refusal, notes):
    torn = "Job,Door,Sill / Cutting,4,5 / Sanding,6,7"
    assert "(--jobs-in rows) or Door and Sill (--jobs-in columns)" in refusal(torn)
    assert read(torn, jobs_in="columns").times.tolist() == [[4, 6], [5, 7]]
    assert read("4,5,9 / 6,7,8").n_jobs == 2
    assert "--jobs-in columns" in notes()
    assert read("4,5,9 / 6,7,8", jobs_in="columns").times.tolist() == [[4, 6], [5, 7], [9, 8]]


@pytest.mark.parametrize(
    "header", ["job,stage,time,machines", "Auftrag,Arbeitsgang,Dauer (min),Maschinen"]
)
def test_a_row_for_each_operation(read, header):
    """Frame comes first and skips Gluing, which Door's route puts before Packing."""
    shop = read(" / ".join([header, *OPERATIONS, "Total,,152,"]))
    assert (shop.stages, shop.machines) == (SHOP.stages, SHOP.machines)
    assert shop.times.tolist() == [[44, 0, 9], [31, 12, 7], [18, 26, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Step,Operation,Time,Due / A,20,Dry,5,9 / A,10,Cut,3,9 / B,10,Cut,2,8 / B,20,Dry,4,8",
        "Job,Stage,Time / A,Cut,3 / ,Dry,5 / B,cut,2 / ,Dry.,4",
        "Tilaus,Vaihe,Aika / A,Cut,3 / A,Dry,5 / B,Cut,2 / B,Dry,4",
        "Machine,Job,Time / Cut,A,3 / Cut,B,2 / Dry,A,5 / Dry,B,4",
    ],
)
def test_other_lists_of_operations(read, text):
    shop = read(text)
    assert (shop.stages, shop.times.tolist()) == (("Cut", "Dry"), [[3, 5], [2, 4]])


def test_a_job_typed_in_two_ways(read, notes):
    assert read("Job,Stage,Time / a,Cut,3 / A,Cut,5 / A,Dry,2").jobs == ("a", "A")
    assert read("Job,Stage,Time / Door,Cut,3 / door,Dry,5 / Sill,Cut,2 / Sill,Dry,4").n_jobs == 2
    assert "read 'door' as 'Door'" in notes()


def test_routes_that_disagree(read, refusal):
    text = "Job,Stage,Time / A,Cut,5 / A,Dry,3 / B,Dry,4 / B,Cut,6"
    assert "B has Dry before Cut and A has Cut before Dry" in refusal(text)
    assert read(text, stages="Cut,Dry").times.tolist() == [[5, 3], [6, 4]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TEXT.replace("26", "soon"), {}, "row 5, column C (Sill, Gluing): 'soon' is not"),
        (TEXT.replace("44", "-44"), {}, "row 4, column B (Frame, Cutting): the time -44 is neg"),
        (TEXT.replace("Sill", "Door"), {}, "row 5, column A: the job name 'Door' is repeated"),
        (TEXT.replace("Sill", ""), {}, "row 5, column A: the job has no name"),
        (TEXT.replace("Gluing", "Cutting"), {}, "column C: the stage name 'Cutting' is repeated"),
        (TEXT.replace("Gluing", ""), {"machines": 1, "stages": "X1"}, "which the table lacks"),
        (TEXT.replace(",0,9", ",0"), {}, "row 4, column D (Frame, Packing): the row is too short"),
        (TEXT.replace(",44,0,9", ""), {}, "row 4, column B (Frame, Cutting): the row is too short"),
        (TEXT.replace("31,12", "3,1,1,2"), {}, "row 3, column E: the row has more cells"),
        (TEXT.replace(",2,1,3", ",2,0,3"), {}, "row 2, column C: Gluing has 0 machines"),
        (TEXT.replace(",2,1,3", ",2,1.5,3"), {}, "Gluing has 1.5 machines"),
        (TEXT.replace(",2,1,3", ",2,,3"), {}, "Gluing has no machine count"),
        (f"{TEXT}Machines,1,1,1", {}, "row 2 and row 6 give different machine counts"),
        ("Job,Cut,,Dry / A,3,9,5 / B,2,4,7", {}, "row 2, column C: 9 has no heading"),
        ("Job,Cut,Dry / A,3,tbd / B,2,tbd", {}, "'tbd' is not"),
        ("Job,Cut,Dry / A,3,#REF! / B,2,#REF!", {}, "'#REF!' is not"),
        ("Stage,Door,Sill / Cut,3,x / Dry,2,4", {}, "row 2, column C (Sill, Cut)"),
        ("Job,Stage,Time / A,Cut,5 / A,Cut,3", {}, "row 3: A is at Cut again, after row 2"),
        ("Job,Stage,Time,Machines / A,Cut,5,2 / B,Cut,3,1", {}, "1 machines here, but 2 at row 2"),
        (HEAD, {}, "there are no numbers"),
        (TEXT, {"jobs_in": "up"}, "--jobs-in takes rows or columns"),
        (TEXT, {"sheet": "1"}, "--sheet is for workbooks"),
        ("Job,Cut / " + " / ".join(f"J{n},7" for n in range(10_001)), {}, "limit of 10,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_place_and_the_value(refusal, text, options, message):
    assert message in refusal(text, **options)


def test_the_outside_samples(hfs, data):
    with (data / "tables" / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        flags = [*shlex.split(row["flags"]), "-H", "neh", "--evaluator", "numpy"]
        run = hfs("solve", data / "tables" / row["file"], *flags)
        assert run.exit_code == int(row["exit"]), row
        if run.exit_code == 0:
            assert f": {row['jobs']} jobs" in run.stdout
            assert f"Makespan {row['neh_makespan']} " in run.stdout
            counts = re.findall(r"×(\d+)", run.stdout.splitlines()[0])
            assert counts == row["machines"].split()
        _, kind, said = row["message"].partition("notice: " if ":" in row["message"] else "names ")
        for part in said.replace(" and ", ", ").split(", ") if kind else []:
            assert part in run.stderr, row
