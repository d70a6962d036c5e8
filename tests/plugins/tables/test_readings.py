"""A reading is stated, checked, and can be overruled. Each kind of file has several examples."""

import csv
import json
import re

import pytest

import hfs_core
from hfs_tables.books.parts import Kind
from hfs_tables.books.recognising import _kind_called
from hfs_tables.cells import Assigned
from tests.plugins.tables import files
from tests.plugins.tables.test_books import rows_of

TIMES = [[3, 5], [2, 8], [7, 4]]


def with_column(heading, cells=(48, 24, 30), stages="Saw,Drill"):
    rows = (f"{j},{a},{b},{c}" for j, (a, b), c in zip("ABC", TIMES, cells, strict=True))
    return " / ".join([f"Job,{stages},{heading}", *rows])


@pytest.fixture
def workbook(read):
    def read_sheets(options=None, **sheets):
        return read(
            files.xlsx({k: rows_of(v) for k, v in sheets.items()}), ".xlsx", **options or {}
        )

    return read_sheets


@pytest.mark.parametrize(
    "text",
    [
        *map(with_column, ["min_leadtime_hr", "Oven temperature", "scrapRate", "pallets per hour"]),
        *map(with_column, ["PlannedSetTime", "set-up (min)"]),
        with_column("Zork", (46391, 46395, 46392)),
        with_column("Zork", (8, 10, 11)),
        with_column("Stock", (200, 0, 450)),
    ],
)
def test_evidence_against_a_stage(read, notes, text):
    assert read(text).times.tolist() == TIMES
    heading = text.split(" / ")[0].split(",")[-1]
    assert heading in notes()
    assert read(text, columns={heading: "stage"}, unit="min").n_stages == 3


@pytest.mark.parametrize("heading", ["Cut to length", "Check weight", "Paint area", "Level 2", "D"])
def test_stages_that_only_sound_like_measures(read, heading):
    assert read(with_column(heading)).n_stages == 3


@pytest.mark.parametrize("stages", ["M1,M2", "Stage 1,Stage 2", "p_saw,p_drill"])
def test_a_column_that_is_headed_unlike_the_stages_is_asked_about(read, refusal, stages):
    text = with_column("Zork", stages=stages)
    assert '--columns "Zork=stage"' in refusal(text)
    assert read(text, columns="Zork=ignore").times.tolist() == TIMES
    assert read(text, columns="Zork=due").due.tolist() == [48, 24, 30]


@pytest.mark.parametrize(
    "text",
    [
        "Job,P,Q,R / Lathe,3,2,7 / Planer,5,8,4",
        "Task,I,II,III / Printing,3,2,7 / Folding,5,8,4 / Deadline,9,9,20",
        "Stage,Unit,a,b,c / Saw,min,3,2,7 / Dry,min,5,8,4",
        "Style,1,2,3 / M1,3,2,7 / M2,5,8,4",
        "Book,Time 1,Time 2 / 1,3,5 / 2,2,8 / 3,7,4",
        "Job,Triage,Doctor / Printer,3,5 / Painting,2,8 / Saw,7,4",
        "No.,Machine,Time / 1,x,3 / 1,y,5 / 2,x,2 / 2,y,8 / 3,x,7 / 3,y,4",
        "Job,Cut (min),Dry / Unit,min,min / A,3,5 / B,2,8 / C,7,4",
        "Job,Stage,Time / ,,(min) / A,x,3 / A,y,5 / B,x,2 / B,y,8 / C,x,7 / C,y,4",
        "Job,Qty,Cut,Dry / ,,min/piece,min/piece / A,1,3,5 / B,2,1,4 / C,1,7,4",
        "Book,Foo,Bar / 1,3,5 / 2,2,8 / 3,7,4",
        "j,1,2,3 / p_j1,3,2,7 / p_j2,5,8,4 / r_j,0,0,4",
        "Jobs,3 / Stages,2 /  / ,x,y,z / p,3,2,7 / q,5,8,4",
        "Station,X,Y,Z / Fit,3,2,7 / Belt,0,0,0 / Cab,5,8,4 / Belt,-,-,-",
        "Stage,X,Y,Z / Fit,3,2,7 / Buffer,0,0,0 / Cab,5,8,4",
        "id,order_id,p_cut,p_weld / 1,7,3,5 / 2,7,2,8 / 3,8,7,4",
        "Job,M1,M2 / A,3,5 / B,2,8 / C,7,4 / Find the best order, and the idle time of M2.",
        "Job,Op,Machine,Time / A,1,x,3 / A,2,y,5 / B,1,x,2 / B,2,y,8 / C,1,x,7 / C,2,y,4",
        # Another table beside it, or under it
        "Job,Cut,Dry,,Machine,Power,Rate / A,3,5,,Cut,2,4 / B,2,8,,Dry,1,5 / C,7,4,,,,",
        "Sales,,,,Hours,, / Area,Jan,Feb,,Part,Foo,Bar / N,1,2,,A,3,5 / S,3,4,,B,2,8 / ,,,,C,7,4",
        "Times / Job,Cut,Dry / A,3,5 / B,2,8 / C,7,4 /  / Energy / Job,Cut,Dry / A,9,9 / B,1,1",
        "Job,Cut,Dry / A,3,5 / B,2,8 / C,7,4 /  / Job,Due,Weight / A,30,1 / B,20,2 / C,9,1",
        # One table in two parts
        "Job,Cut,Dry / A,3,5 /  / Job,Cut,Dry / B,2,8 / C,7,4",
        "Job,Cut,,Dry,,Customer,Due / A,3,,5,,Ann,40 / B,2,,8,,Bo,50 / C,7,,4,,,",
    ],
)
def test_one_shop_in_many_forms(read, text):
    assert read(text).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("machine_id,stage,speed,power_kw / M1,1,1.2,5 / M2,1,1,7", "a list of machines"),
        ("name,speed,power / Lathe,2,50 / Mill,1,70", "a list of machines"),
        ("id,working,standby / M1,2,50 / M2,1,70", "a list of machines"),
        ("Job,Op,Machine,Time / 0,0,0,3 / 0,1,1,4 / 1,0,1,5 / 1,1,0,6", "job shop"),
        ("Job,Operation,Machine,Time / A,a,x,3 / A,b,y,4 / B,c,y,2 / B,d,x,5", "job shop"),
        ("Job,Machine 1,Time 1,Machine 2,Time 2 / A,1,5,2,7 / B,2,4,1,9", "job shop"),
        ("Job,Foo,,Region,Jan / A,3,,North,2 / B,2,,South,1", "several tables .* A1 and D1"),
        ("Jobs,2 / Stages,2 /  / Job,X,Y,Z / p,1,2,3 / q,4,5,6", r"states 2 stages \(row 2\)"),
        ("Job,Cost / A,3 / B,4", r"it has Cost \(its heading names no stage\)"),
    ],
)
def test_a_refusal_names_the_real_cause(refusal, text, message):
    assert re.search(message, refusal(text))


def test_a_job_shop_in_two_sheets(workbook):
    with pytest.raises(hfs_core.InputError, match="job shop: sheet Order of machines"):
        workbook(
            **{"Times": ",a,b,c / J1,5,6,7 / J2,8,9,4"},
            **{"Order of machines": ",a,b,c / J1,1,2,3 / J2,2,1,3"},
        )


@pytest.mark.parametrize("names", ["Oven 1,Oven 2,Dry", "CMP_A,CMP_B,ETCH_A", "M1_1,M1_2,M2_1"])
def test_numbered_places_may_be_machines_or_stages(read, refusal, names):
    rows = [f"{job},{name},{t}" for job in "AB" for t, name in enumerate(names.split(","), 3)]
    text = " / ".join(["Lot,Tool,Time", *rows])
    assert "parallel machines" in refusal(text)
    assert read(text, columns="Tool=machine").machines == (2, 1)
    assert read(text, columns="Tool=stage").machines == (1, 1, 1)


@pytest.mark.parametrize(
    "names",
    ["Coat 1,Coat 2,Dry", "Mix 1,Bake,Mix 2", "Big saw,Small saw,Dry", "M11,M12,M21"],
)
def test_places_that_are_likely_to_be_stages_are_read_so_with_a_note(read, notes, names):
    rows = [f"{job},{name},{t}" for job in "AB" for t, name in enumerate(names.split(","), 3)]
    text = " / ".join(["Lot,Machine,Time", *rows])
    assert read(text).times.tolist() == [[3, 4, 5]] * 2
    assert '--columns "Machine=machine"' in notes()
    assert read(text, columns="Machine=machine").machines == (2, 1)


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        (with_column("Stock", (4, 6, 5)), "Stock"),
        (with_column("Fit window", (4, 6, 5)), "Fit window"),
        ("Job,Mix,Age,Bottle / A,3,480,5 / B,2,600,8", "Age"),
        (with_column("Zork", (4, 6, 5)), "Zork"),
        (with_column("Warehouse", (14, 6, 9), "Foo,Bar"), "Warehouse"),
        ("Job,Foo,Vuoro,Bar / A,30,1,55 / B,2,2,18 / C,71,1,4", "Vuoro"),
        (with_column("Hinta", (900, 850, 1200), "Sahaus,Maalaus"), "Hinta"),
        ("Job,Foo,Bar,,Helper,Hours / A,3,5,,Ann,8 / B,2,8,,Bo,6 / C,7,4,,,", "Hours"),
    ],
)
def test_a_stage_that_is_a_guess_is_named(read, notes, text, guess):
    assert read(text).n_stages == 3
    assert notes().count("is read as a stage") == 1
    assert f'--columns "{guess}=ignore"' in notes()
    assert read(text, columns=f"{guess}=ignore").n_stages == 2


@pytest.mark.parametrize("heading", ["shift", "Crew no", "Schicht", "operator_id", "Day"])
def test_who_does_a_job_and_when_is_no_stage_even_among_the_stages(read, notes, heading):
    assert read(f"Job,Foo,{heading},Bar / A,3,1,5 / B,2,3,8 / C,7,1,4").times.tolist() == TIMES
    assert heading in notes()


@pytest.mark.parametrize("heading", ["Shift handover", "Day 2", "Team meeting"])
def test_a_stage_may_have_such_a_word_in_its_name(read, heading):
    assert read(f"Job,Foo,{heading},Bar / A,3,1,5 / B,2,3,8 / C,7,1,4").n_stages == 3


@pytest.mark.parametrize("heading", ["Site", "zone", "Werk"])
def test_small_codes_under_the_name_of_a_place_are_a_question(read, refusal, heading):
    text = f"Job,Foo,{heading},Bar / A,3,1,5 / B,2,2,8 / C,7,1,4"
    assert f'--columns "{heading}=ignore"' in refusal(text)
    assert read(text, columns=f"{heading}=ignore").times.tolist() == TIMES
    assert read(text, columns=f"{heading}=stage").n_stages == 3


@pytest.mark.parametrize("units", ["(min),(h)", "Time (min),Time (h)", "Time in min,[hours]"])
def test_a_row_of_units_leaves_the_names_as_they_are(read, units):
    shop = read(f"Job,Saw,Dry / ,{units} / A,3,1 / B,2,2")
    assert (shop.stages, shop.times.tolist()) == (("Saw", "Dry"), [[3, 60], [2, 120]])


@pytest.mark.parametrize(
    "head",
    [
        "Job,Oven (1),Oven (2) / ,(min),(h)",
        ",(min),(h) / Job,Oven (1),Oven (2)",
        "Job,Oven (1),Oven (2) / Machines,1,1 / Unit,min,h",
    ],
)
def test_the_units_may_stand_anywhere_around_the_header(read, head):
    shop = read(f"{head} / A,3,1 / B,2,2")
    assert (shop.stages, shop.times.tolist()) == (("Oven (1)", "Oven (2)"), [[3, 60], [2, 120]])


def test_two_units_for_one_column_are_refused(refusal):
    assert "row 2, column B: the unit min" in refusal("Job,Saw (h),Dry / ,min,min / A,3,1 / B,2,2")


def test_a_second_row_of_headings_may_have_units(read):
    shop = read("Job,Stage 1,Stage 2 / ,Saw (min),Dry (h) / A,3,1 / B,2,2")
    assert (shop.stages, shop.times.tolist()) == (("Saw", "Dry"), [[3, 60], [2, 120]])


@pytest.mark.parametrize(
    "text",
    [
        "Job Saw Dry / (min) (min) / A 3 5 / B 2 8 / C 7 4",
        "Job Saw Dry / A 3 5 / B 2 8 / C 7 4 / a. Use the rule / Answer: 19",
        "Job Saw Dry / A 3 5 / B 2 8 / C 7 4 / Source: Smith 2004, page 12",
        "Pedido P1 P2 P3 / Centro de trabajo 1 3 2 7 / Centro de trabajo 2 5 8 4",
        "Job A B C / M1 3 2 7 / M2 5 8 4 / Needed by 20 35 18",
        "Cake Lemon Plum Apple / Mix 3 2 7 / Bake 5 8 4",
    ],
)
def test_one_shop_in_text_with_spaces(read, text):
    assert read(text, ".txt").times.tolist() == TIMES


@pytest.mark.parametrize(
    "header",
    ["Job,Step,Machine,Time", "Part,Operation,Work center,Minutes", "Teil,Vorgang,Anlage,Dauer"],
)
def test_a_job_that_comes_back_shares_the_machine(read, notes, header):
    shop = read(f"{header} / A,Prime,Booth,3 / A,Dry,Oven,4 / A,Coat,Booth,2 / B,Prime,Booth,9")
    plan = hfs_core.solve(shop, "neh", evaluator="numpy").schedule
    assert plan.makespan >= 3 + 2 + 9
    assert "Prime and Coat share one machine, Booth" in notes()


@pytest.mark.parametrize(
    "header", ["Time of arrival,Truck class", "Arrival (min),Kind", "Bus arrives at minute,Thing"]
)
def test_arrivals_take_the_times_of_their_type(workbook, header):
    shop = workbook(
        a=f"{header} / 5,Van / 9,Lorry / 12,Van", b=",Unload,Check / Van,3,4 / Lorry,5,6"
    )
    assert (shop.times.tolist(), shop.release.tolist()) == ([[3, 4], [5, 6], [3, 4]], [5, 9, 12])


@pytest.mark.parametrize(
    ("name", "header"), [("Durations", ",Foo,Bar"), ("Minutes", ",Foo,Bar"), ("Data", "Job,M1,M2")]
)
def test_the_sheet_that_says_times_wins_over_others(workbook, notes, name, header):
    sheets = {"Costs": ",a,b / x,1,2 / y,3,4", name: f"{header} / A,3,5 / B,2,8 / C,7,4"}
    sizes = "Number of jobs,3 / Stages,2 / Machines per stage,4"
    shop = workbook(**sheets, GA=",pop,gen / x,1,2 / y,3,4", Parameters=sizes)
    assert (shop.times.tolist(), shop.machines) == (TIMES, (4, 4))
    assert "not Costs and GA" in notes()


def test_another_week_is_asked_about(workbook):
    sheets = {"Times": "Job,Cut,Dry / A,3,4 / B,5,6", "Week 2": "Job,Cut,Dry / C,1,2 / D,5,6"}
    with pytest.raises(hfs_core.InputError, match="Times and Week 2"):
        workbook(**sheets)
    assert workbook({"columns": "Week 2=times"}, **sheets).jobs == ("C", "D")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("3,5,9 / 2,8,20 / 7,4,1", "C=due"),
        ("x,A,B,C / s,3,2,7 / t,5,8,4 / u,9,9,9", "s=stage, row 4=ignore"),
        ("Job,Cut,Dry / A,3,5 / Z,1,1 / B,2,8 / Total,7,4", "Total=job; Z=ignore"),
        (
            "a,b,c,e / A,x,3,9 / A,y,5,9 / B,x,2,9 / B,y,8,9 / C,x,7,9 / C,y,4,9",
            "a=job,b=stage,c=time",
        ),
        (
            'Job,"Saw, big",Cost,Vorher / A,1,5,2 / B,1,8,1 / C,3,4,4',
            "Cost=stage, Saw, big=stage, Vorher=setup Saw big",
        ),
    ],
)
def test_the_user_gives_roles(read, text, columns):
    assert read(text, columns=columns).times.tolist() == TIMES


def test_a_table_of_columns_keeps_the_roles_with_the_book(workbook):
    sheets = {"Export": with_column("Zork"), "Notes": "Column,Role / Zork,due"}
    assert workbook(**sheets).due.tolist() == [48, 24, 30]
    assert workbook({"columns": "Zork=release"}, **sheets).release.tolist() == [48, 24, 30]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("Drll=stage", "Did you mean 'Drill'"),
        ("Saw=stge", "role 'stge'"),
        ("Saw", "names and roles"),
    ],
)
def test_a_wrong_role_is_refused(refusal, columns, message):
    assert message in refusal(with_column("Zork"), columns=columns)


def roles(tmp_path, text):
    (path := tmp_path / "shop.csv").write_text(text.replace(" / ", "\n"))
    reading = hfs_core.inspect(path)
    assert all(part.reason for part in reading.parts)
    return {part.place: part.role for part in reading.parts}, reading.refusal


def test_every_row_and_column_is_stated_also_if_the_file_is_refused(tmp_path):
    text = "Week 3 / Job,Saw,Cost,Due,Dry / Machines,2,,,1 / A,3,9,20,5 / B,2,9,30,8 / Total,5,,,13"
    expected = {"table": "times", "row 1": "ignore", "row 2": "headings", "row 3": "machines"}
    expected |= {"rows 4 to 5": "job", "row 6": "total", "column A": "job", "column B": "stage"}
    expected |= {"column C": "ignore", "column D": "due", "column E": "stage"}
    assert roles(tmp_path, text) == (expected, None)
    for bad in text.replace("30", "tbd"), text.replace("B,2", "B,tbd"):
        stated, refusal = roles(tmp_path, bad)
        assert stated == expected and "tbd" in refusal


def test_a_question_shows_what_was_found(tmp_path):
    stated, refusal = roles(tmp_path, "Job,Door,Sill / Cutting,4,5 / Sanding,6,7")
    assert "say which" in refusal
    assert (stated["column A"], stated["column B"]) == ("order", "undecided")


def test_the_outside_files_of_the_second_report(data):
    with (data / "reported-2" / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if not row["flags"]]
    assert rows
    for row in rows:
        reading = hfs_core.inspect(data / "reported-2" / row["file"])
        if (shop := reading.shop) is None:
            assert row["outcome"] != "read" and re.search(row["says"], reading.refusal, re.I), row
        elif row["times"]:
            assert (shop.times / shop.ticks_per_unit).tolist() == json.loads(row["times"]), row
        else:
            assert row["one_machine"] and any("one machine" in note for note in reading.notes), row


def test_a_role_from_the_user_holds_only_for_the_heading_that_got_it():
    assert _kind_called(Assigned("Repairs", "ignore", "notes")) is None
    assert _kind_called("Repairs") is Kind.DOWNTIME
