"""Plans that LibreOffice has opened and saved again."""

import re
import shutil
import subprocess

import pytest

import hfs_core
from tests.plugins.tables.test_dated_plans import PLANS, table
from tests.plugins.tables.test_plans import NAMES, SHOPS, solved

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")

# LibreOffice rounds the finest dates, and cannot keep a time past the year 9999 in every format.
DATED = ["friday", "names", "stranger", "tenths", "seconds"]


@pytest.mark.parametrize(
    ("source", "target"), [(".csv", "csv"), (".csv", "xlsx"), (".xlsx", "ods"), (".xlsx", "xls")]
)
def test_each_reads_back_as_it_was(tmp_path, tmp_path_factory, source, target):
    results = {kind: solved(shop) for kind, shop in SHOPS.items()}
    results |= {f"dated-{kind}": PLANS[kind]() for kind in DATED}
    for kind, result in results.items():
        hfs_core.write(result, tmp_path / f"{kind}{source}")
    convert(tmp_path, tmp_path_factory, source, target)
    for kind, result in results.items():
        again = hfs_core.read_schedule(tmp_path / "again" / f"{kind}.{target}", result.instance)
        assert again == result.schedule, kind


def test_names_stay_text(tmp_path, tmp_path_factory):
    hfs_core.write(result := PLANS["names"](), tmp_path / "plan.xlsx")
    convert(tmp_path, tmp_path_factory, ".xlsx", "xlsx")
    assert hfs_core.read_schedule(tmp_path / "again/plan.xlsx", result.instance) == result.schedule
    sheets = {"Job": "Machines", "Machine": "Machines", "Family": "Machines", "Order": "Orders"}
    for column, sheet in sheets.items():
        cells = {row[column] for row in table(tmp_path / "again/plan.xlsx", sheet)}
        assert cells >= set(NAMES) - {"_x0041_", " =2"}


def test_each_work_list_prints_on_one_page(tmp_path, tmp_path_factory):
    """The summary, the orders, three machines and the jobs."""
    hfs_core.write(PLANS["friday"](), tmp_path / "plan.xlsx")
    convert(tmp_path, tmp_path_factory, ".xlsx", "pdf")
    assert len(re.findall(rb"/Type ?/Page\b", (tmp_path / "again/plan.pdf").read_bytes())) == 6


def convert(folder, tmp_path_factory, source, target):
    profile = (tmp_path_factory.getbasetemp() / "libreoffice").as_uri()
    as_utf8 = ["--infilter=CSV:44,34,76,1,,1033,false,true"] * (source == ".csv")
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", *as_utf8]
    command += ["--convert-to", target, "--outdir", folder / "again", *folder.iterdir()]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
