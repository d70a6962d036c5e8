"""The real command, in a process of its own, ended the hard way."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import hfs_bench
import hfs_core
from hfs_core import InputError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.25)


def launch(loose, shops, out, *more, **options):
    command = [sys.executable, "-m", "hfs_core", "--plugins-dir", loose.folder, "bench", shops]
    command += ["-H", "mine", "--evaluator", "numpy", "--out", out, *more]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def stored(out):
    try:
        return hfs_bench.Experiment(out).results
    except InputError:
        return []


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["kill -9", "Ctrl-C"])
def test_the_same_command_goes_on_where_it_stopped(loose, shops, bench, tmp_path, hfs, how):
    out, gate = tmp_path / "out", tmp_path / "gate"
    loose.add("mine", f"while shop == 'c' and not Path({str(gate)!r}).exists(): time.sleep(0.05)")
    process = launch(
        *(loose, shops, out, "--workers", "2"),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: len(stored(out)) == 3)
        wait_until(lambda: ("mine", "c") in loose.calls(keep=True))
        workers = psutil.Process(process.pid).children()
        assert "another process" in hfs("bench", shops, "-H", "neh", "--out", out).stderr
        if how == "Ctrl-C":
            os.killpg(process.pid, signal.SIGINT)
            errors = process.communicate(timeout=120)[1]
            assert process.returncode == 130
            assert "same command goes on" in errors and "Traceback" not in errors
    finally:
        process.kill()
        process.communicate(timeout=120)
    wait_until(lambda: all(map(has_ended, workers)))

    before = stored(out)
    assert list(before.instance) == ["a", "b", "d"]
    if how == "kill -9":
        result = hfs("report", out)
        assert result.exit_code == 0 and "1 of 4 runs have not run yet" in result.stderr
    gate.touch()
    hfs_core.load_plugins([loose.folder])
    loose.calls()
    after = bench("mine").results
    assert loose.calls() == [("mine", "c")] and list(after.instance) == list("abcd")
    assert after.cpu_seconds.drop(2).tolist() == before.cpu_seconds.tolist()


def test_a_full_disk_is_named_and_loses_nothing(loose, shops, bench, tmp_path):
    import resource

    loose.add("mine")
    before = bench("mine").results
    size = (tmp_path / "out/runs.sqlite").stat().st_size + 12_000
    process = launch(
        *(loose, shops, tmp_path / "out", "--seeds", "50", "--workers", "0"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 2 and "disk is full" in errors and "Traceback" not in errors
    kept = len(stored(tmp_path / "out"))
    loose.calls()
    after = bench("mine", seeds=50).results
    assert 4 <= kept < 200 == len(after) == kept + len(loose.calls())
    assert after[after.seed == 0].cpu_seconds.tolist() == before.cpu_seconds.tolist()
