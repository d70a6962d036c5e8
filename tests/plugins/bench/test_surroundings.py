"""Experiments in other people's settings."""

import os
import re
import subprocess
import sys

import pytest
import scipy

import hfs_core


@pytest.mark.parametrize(
    ("backend", "is_chosen"), [("not_installed", False), ("module://not_installed", True)]
)
def test_a_report_needs_no_backend_and_the_users_choice_stays(tmp_path, backend, is_chosen):
    code = "import os; from hfs_bench.reporting.drawing import Picture, Figure; "
    code += "assert Picture.of('', '', Figure()).pdf.startswith(b'%PDF'); import matplotlib as m; "
    code += "print(os.environ['MPLBACKEND'], dict.get(m.rcParams, 'backend'))"
    environment = os.environ | {"MPLBACKEND": backend}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=tmp_path)
    kept, used = output.decode().strip().split(maxsplit=1)
    assert kept == backend and (used == backend) == is_chosen


# loky looks at a worker's memory at most once a second, hence the pauses.
@pytest.mark.parametrize("when", ["True", "shop != 'warm-up'"])
def test_a_large_model_is_loaded_once(on_worker, loose, tmp_path, when):
    loose.add(
        "learned",
        f"""
        if {when} and "model" not in globals():
            with open({str(tmp_path / "loads")!r}, "a") as loads:
                loads.write("+")
            globals()["model"] = b"w" * 400_000_000
            time.sleep(1.1)
        """,
    )
    assert len(on_worker("learned").results) == 4
    assert (tmp_path / "loads").read_text() == "+"


@pytest.mark.filterwarnings("ignore:A worker stopped")
def test_a_worker_that_leaks_is_still_replaced(on_worker, loose, tmp_path):
    loose.add(
        "leaks",
        f"""
        with open({str(tmp_path / "pids")!r}, "a") as pids:
            print(os.getpid(), file=pids)
        globals().setdefault("seen", set()).add(shop)
        if len(seen) == 3:
            globals()["lost"] = b"w" * 600_000_000
            time.sleep(1.1)
        """,
    )
    assert len(on_worker("leaks").results) == 4
    assert len(set((tmp_path / "pids").read_text().split())) == 2


def test_the_report_names_the_tests_method_and_scipys_version(bench, tmp_path):
    bench(["palmer", "neh"], report=True)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert "exact for up to 50 differences" in page and f"scipy {scipy.__version__}" in page


def test_a_long_error_says_that_it_is_cut(bench, loose):
    loose.add("wordy", "raise ValueError('x' * 5000)")
    assert re.search(r"x… \(3,\d{3} more characters\)$", bench("wordy").missing.error[0])


def test_a_cpu_clock_like_that_of_windows_gives_no_zero_times(on_worker, loose):
    loose.add("coarse")
    with (loose.folder / "coarse.py").open("a") as file:
        file.write(
            f"if os.getpid() != {os.getpid()}:\n"
            "    fine = time.process_time\n"
            "    time.process_time = lambda: fine() // 0.015625 * 0.015625\n"
        )
    hfs_core.load_plugins([loose.folder])
    results = on_worker(["coarse", "palmer"]).results
    assert len(results) == 8 and (results.cpu_seconds > 0).all()
    assert (results.cpu_seconds % 0.015625 > 0).any()
