"""Each variant of the lane kernel, on this CPU and on others."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hfs_core as hfs
import hfs_numba
from hfs_core.builtin.numpy_evaluator import NumpyEvaluator
from hfs_numba.evaluator import NumbaEvaluator
from hfs_numba.layout import stages_array
from tests.shops import random_shop

MACHINES = [3, 1, 2, 4, 5, 6, 64, 2]


def assert_agreement(shop):
    assert stages_array(shop) is not None
    sequence = np.random.default_rng(1).permutation(shop.n_jobs)
    ours, reference = NumbaEvaluator(shop), NumpyEvaluator(shop)
    for method, arguments in {
        "score": ([np.roll(sequence, shift) for shift in range(17)],),
        "score_insertions": (sequence[1:], sequence[0]),
        "score_moves": (sequence, sequence[:9], sequence[::-1][:9]),
    }.items():
        scores, expected = (getattr(each, method)(*arguments) for each in (ours, reference))
        assert np.array_equal(scores, expected)


@pytest.mark.parametrize("jobs", [20, 128, 129, 256, 257])
@pytest.mark.parametrize("high", [3, 255, 256, 65_535, 65_536, 10**9])
def test_every_lookup_and_key_width_at_its_edges(jobs, high):
    times = random_shop(jobs, len(MACHINES), high=min(high, 300)).times.copy()
    times[[0, jobs // 2, -1]] = high
    assert_agreement(hfs.Instance(times, MACHINES))


@pytest.mark.parametrize(
    ("time", "dtype"), [(2**24 // 21, np.uint32), (2**24 // 20 + 1, np.uint64)]
)
def test_keys_widen_before_they_overflow(time, dtype):
    shop = hfs.Instance(np.full((20, 1), time))
    assert stages_array(shop).dtype == dtype
    assert_agreement(shop)


def run_python(*arguments, **environment):
    done = subprocess.run(
        [sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_a_cpu_without_avx():
    tests = f"{__file__}::test_every_lookup_and_key_width_at_its_edges"
    run_python("-m", "pytest", "-q", tests, NUMBA_CPU_NAME="generic")


def test_avx512_without_byte_permutes():
    from llvmlite import binding

    if platform.machine() != "x86_64" or not binding.get_host_cpu_features().get("avx512bw"):
        pytest.skip("this CPU cannot run AVX-512 code")
    tests = f"{__file__}::test_every_lookup_and_key_width_at_its_edges"
    features = "+avx512f,+avx512bw,+avx512dq,+avx512vl"
    run_python(
        "-m", "pytest", "-q", tests, NUMBA_CPU_NAME="skylake-avx512", NUMBA_CPU_FEATURES=features
    )


def test_a_read_only_install_compiles_once_and_runs_with_no_cache_at_all(tmp_path):
    # A file in the place of a folder stops even the superuser from writing there.
    package = tmp_path / "site" / "hfs_numba"
    shutil.copytree(Path(hfs_numba.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "__pycache__").touch()
    (tmp_path / "blocked").touch()

    def solve(home):
        folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(tmp_path / home))
        command = "-m", "hfs_core", "solve", "-H", "palmer"
        return run_python(*command, PYTHONPATH=str(package.parent), NUMBA_CACHE_DIR="", **folders)

    assert "compiling" in solve("home").stderr
    assert "compiling" not in solve("home").stderr
    assert "numba evaluator" in solve("blocked").stdout
