"""Where numba cannot work, a run says so once, and still gives a result."""

import json

import pytest

import hfs_core as hfs
from tests.plugins.numba.processes import run_python
from tests.shops import random_shop

TWO_RUNS_OF_EACH = """
import json, hfs_core as hfs
from tests.shops import random_shop
results = [hfs.solve(random_shop(12, 5), spec) for spec in ["neh", "anneal"] * 2]
print(json.dumps([[each.evaluator, each.makespan] for each in results]))
"""
NAMED = """
try:
    hfs.solve(random_shop(12, 5), "neh", evaluator="numba")
except hfs.EvaluatorUnavailable as error:
    print(error)
"""
FAULTS = {
    "NUMBA_DISABLE_JIT is set": "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'",
    "numba could not be imported": "import sys; sys.modules['llvmlite'] = None",
    "numba 0.60.1 is older than 0.61": "import numba; numba.__version__ = '0.60.1'",
    "RuntimeError: no code": (
        "from numba.core import dispatcher\n"
        "def refuse(*_): raise RuntimeError('no code')\n"
        "dispatcher.Dispatcher.compile = refuse"
    ),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_the_run_goes_on_unless_the_user_named_the_evaluator(cause):
    done = run_python("-c", FAULTS[cause] + TWO_RUNS_OF_EACH + NAMED)
    results, error = done.stdout.splitlines()
    neh, anneal, *again = json.loads(results)
    assert neh == ["numpy", hfs.solve(random_shop(12, 5), "neh").makespan]
    assert anneal[1] < neh[1]
    assert again == [neh, anneal]
    assert cause in error
    about_evaluator, about_anneal = done.stderr.splitlines()
    assert cause in about_evaluator and "slower evaluator" in about_evaluator
    assert cause in about_anneal and "plain Python" in about_anneal


def test_the_default_command_without_compiling():
    done = run_python("-m", "hfs_core", "solve", "--time-limit", 0.2, NUMBA_DISABLE_JIT=1)
    assert "anneal" in done.stdout and "numpy evaluator" in done.stdout
