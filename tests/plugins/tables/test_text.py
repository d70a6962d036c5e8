"""Decoding text: code pages, separators, and which reader gets a file."""

import random
import subprocess
import sys

import pytest

from tests.plugins.tables.files import ROWS, SHOP, TEXT, zipped

ALIGNED = "".join("".join(f"{cell:<10}" for cell in row) + "\n" for row in ROWS)
FORMS = {
    "semicolons": TEXT.replace(",", ";"),
    "tabs": TEXT.replace(",", "\t"),
    "padding tabs": TEXT.replace(",", "\t").replace("Door\t", "Door\t\t"),
    "spaces": TEXT.replace(",", " "),
    "spaces around commas": TEXT.replace(",", " , "),
    "aligned": ALIGNED,
    "aligned with a blank": ALIGNED.replace(" 0 ", "   "),
    "aligned with no corner": ALIGNED.replace("Job", "   "),
    "aligned on a web page": ALIGNED.replace(" ", "\xa0"),
    "markdown": "".join(f"| {x} |\n" for x in TEXT.replace(",", " | ").splitlines()).replace(
        "\n", "\n|---|---|---|---|\n", 1
    ),
    "windows": TEXT.replace("\n", "\r\n") + "\x1a",
    "old mac": TEXT.replace("\n", "\r"),
    "declared": "sep=;\n" + TEXT.replace(",", ";"),
    "quoted": "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
    "whole lines quoted": "".join(f'"{line}"\n' for line in TEXT.splitlines()),
    "trailing separators": TEXT.replace("\n", ",,\n"),
    "as R writes it": TEXT.removeprefix("Job,"),
    "comments": "# made by the ERP, week 12\n" + TEXT.replace("Sill", "# rush\nSill"),
}


@pytest.mark.parametrize("suffix", [".csv", ".txt", ".xls"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_text_gives_the_same_shop(read, form, suffix):
    assert read(FORMS[form], suffix) == SHOP


@pytest.mark.parametrize(
    ("encoding", "corner", "job"),
    [
        ("utf-8-sig", "Job", "Tür"),
        ("utf-16", "Job", "门"),
        ("utf-16-be", "Job", "Tür"),
        ("cp1252", "Job", "Fenêtre à l’étage"),
        ("cp1250", "Zamówienie", "Łóżko dębowe"),
        ("cp1251", "Заказ", "Дверь"),
        ("cp1251", "Job", "Дверь"),
        ("gbk", "工件", "木门"),
        ("cp932", "ジョブ", "ドア"),
        ("cp949", "작업", "문짝"),
        ("cp1254", "Sipariş", "Beşik"),
    ],
)
def test_code_pages(read, notes, encoding, corner, job):
    assert read(TEXT.replace("Job", corner).replace("Door", job).encode(encoding)).jobs[0] == job
    assert ("--encoding" in notes()) == (not encoding.startswith("utf"))


def test_the_user_settles_the_code_page(read, refusal):
    data = TEXT.replace("Door", "Dveře").encode("cp852")
    assert read(data, encoding="cp852").jobs[0] == "Dveře"
    assert "not in utf-8" in refusal(data, encoding="utf-8")
    assert "unknown encoding" in refusal(data, encoding="klingon")


def test_one_stray_byte_does_not_garble_all_names(refusal):
    data = TEXT.replace("Door", "Größe für Türen").encode().replace(b"Sill", b"S\xfcll")
    assert "line 5: the file is in UTF-8" in refusal(data)


def test_an_open_quote_does_not_swallow_jobs(refusal):
    assert "row 2: a quotation mark" in refusal('Job,Cut,Notes / A,3,"rush / B,2,x / C,1,y')


def test_names_with_spaces_between_single_spaces(read):
    assert read("Job Cut Dry / Oak desk 3 5 / B 2 3 / C 4 4").jobs == ("Oak desk", "B", "C")
    assert read("Job Cut Dry / Job 1 3 5 / Job 2 2 3").times.tolist() == [[3, 5], [2, 3]]


@pytest.mark.parametrize("suffix", [".txt", ".csv", ""])
def test_benchmark_text_stays_with_the_core(read, refusal, suffix):
    assert read("3 2 / 2 1 / 4 5 6 / 7 8 9", suffix).times.tolist() == [[4, 7], [5, 8], [6, 9]]
    assert "truncated" in refusal("3 2 / 2 1 / 4 5 6", suffix)


def test_benchmark_text_pasted_into_a_spreadsheet_is_not_read_as_jobs(refusal):
    assert "benchmark text" in refusal("4,3,, / 2,1,2, / 4,5,6,7 / 7,8,9,3 / 2,6,4,1")


@pytest.mark.parametrize(
    ("text", "suffix", "times"),
    [
        ("3,2 / 2,1 / 4,5", ".csv", [[3, 2], [2, 1], [4, 5]]),
        ("3\t2 / 2\t1 / 4\t5", ".tsv", [[3, 2], [2, 1], [4, 5]]),
        ("3 / 2 / 9", ".csv", [[3], [2], [9]]),
        ("3 2 8 / 2 1 7", ".txt", [[3, 2, 8], [2, 1, 7]]),
    ],
)
def test_bare_numbers_are_a_row_for_each_job(read, text, suffix, times):
    assert read(text, suffix).times.tolist() == times


@pytest.mark.parametrize("suffix", [".bin", ".csv", ".txt", ".xlsx", ".xls", ".ods"])
def test_random_bytes_get_one_plain_message(hfs, tmp_path, suffix):
    path = tmp_path / f"noise{suffix}"
    path.write_bytes(random.Random(1).randbytes(3000))
    run = hfs("solve", path)
    assert run.exit_code == 2
    assert run.stderr.count("Error") == 1
    assert "binary file" in run.stderr.splitlines()[-1]


def test_other_files_are_refused_for_what_they_are(refusal):
    assert "nothing installed" in refusal("Dear Ann, / chapter 3 is late.", ".txt")
    assert "nothing installed" in refusal(zipped({"word/document.xml": "<a/>"}), ".docx")
    assert "web page" in refusal("<html><table><tr><td>1</td></tr></table></html>", ".xls")
    assert "save it as .xlsx" in refusal(zipped({"xl/workbook.bin": "x"}), ".xlsb")


def test_reading_another_format_loads_nothing_but_the_claim():
    code = (
        "import sys, hfs_core; hfs_core.read();"
        "print(*sorted(m for m in sys.modules if m.startswith(('hfs_tables', 'xl', 'python_cal'))))"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["hfs_tables", "hfs_tables.claim"]
