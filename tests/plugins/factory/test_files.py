"""The JSON form, bad input, and the benchmark's reader."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given

import hfs_core
from hfs_core import InputError, Instance
from hfs_factory import Factory, tables
from tests import factory_simulation as simulation
from tests.factories import as_instance, factories

SHIFT = {"period": 10, "open": [[0, 4]]}
SETUPS = {"family": [0, 1], "between": [[0, 1], [1, 0]]}


@given(factories())
def test_the_saved_form_means_the_same(data):
    shop = as_instance(data)
    saved = json.loads(json.dumps(shop.variant.to_data()))
    assert (
        shop.replace(variant=Factory.from_data(saved)) == shop == pickle.loads(pickle.dumps(shop))
    )
    again = data | {"stages": saved.get("stages", [{}] * shop.n_stages)}
    jobs = range(shop.n_jobs)
    assert simulation.simulate(again, jobs) == simulation.simulate(data, jobs)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"calendar": SHIFT}, {"machines": [{"calendar": SHIFT}] * 2, "unbroken": False}),
        ({"calendar": SHIFT}, {"calendar": {"period": 20, "open": [[10, 14], [1.5, 4], [0, 1.5]]}}),
        (
            {"calendar": {"period": 9, "open": [[7, 11]]}},
            {"calendar": {"period": 9, "open": [[0, 2], [7, 9]]}},
        ),
        ({}, {"calendar": {"period": 9, "open": [[3, 12]]}, "lags": [0, 0.0]}),
        ({"lags": [0.3, 1]}, {"lags": np.array([0.1 + 0.2, 1])}),
        (
            {"machines": [{}, {"times": [4, None]}]},
            {"machines": [{"times": [3, 5]}, {"times": [4, None]}]},
        ),
        (
            {"setups": SETUPS | {"first": [1, 2]}},
            {"setups": SETUPS, "machines": [{"first": [1, 2]}] * 2},
        ),
    ],
)
def test_equal_factories_are_equal_however_they_are_written(one, other):
    first, second = (Instance([[3], [5]], 2, variant=Factory([each])) for each in (one, other))
    assert first == second != first.replace(variant=Factory([one | {"lags": [7, 7]}]))


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ({"calendar": {"period": 10, "open": []}}, 'stage 2, "calendar" is never open'),
        ({"calendar": {"period": 10, "open": [[3, 3]]}}, "is never open"),
        ({"calendar": {"period": 0, "open": [[0, 1]]}}, '"period" must be above 0'),
        ({"calendar": {"open": [[0, 1]]}}, 'needs a "period"'),
        ({"calendar": {"closed": [[0, 1], [5, 2]]}}, "span 2: [5, 2] ends before it begins"),
        ({"calendar": {"closed": [0, 1]}}, '"closed", span 1 must be a list'),
        ({"calendar": {"closed": [[0, 1]] * 20_001}}, "more than the limit of 20,000"),
        ({"calendar": {"period": 2**51, "open": [[0, 1]]}}, "longer than the limit"),
        ({"calendar": SHIFT, "unbroken": True}, "S2: job J2 is unbroken and fits in no open span"),
        ({"machines": [{"times": [3, None]}] * 2}, "stage S2: no machine can run job J2"),
        ({"machines": [{"times": [3, 6]}] * 2}, "must be the shortest of its machines' times, 6"),
        ({"machines": [{"times": [3, 0]}, {}]}, "machine S2 1: job J2 has the time 0"),
        ({"machines": [{"name": "A", "times": [3]}, {}]}, 'machine A, "times" needs an entry'),
        ({"machines": [{"times": [3, "5"]}, {}]}, "\"times\", entry 2: '5' is not a number"),
        ({"machines": [{}]}, '"machines" lists 1, but the shop has 2'),
        ({"machines": 2}, '"machines" must be a list'),
        ({"machines": [{"name": "A"}] * 2}, "name 'A' is repeated"),
        ({"machines": [{"first": [1]}, {}]}, 'its stage has no "setups"'),
        ({"machines": [{}, {"calender": {}}]}, "machine 2: unknown key 'calender'. Did you mean"),
        ({"setups": SETUPS | {"between": [[0, 1], [1]]}}, "row 2 needs a time for each of the 2"),
        ({"setups": SETUPS | {"names": ["a", "b", "c"]}}, "a row for each of the 3 families"),
        ({"setups": SETUPS | {"first": [1]}}, '"first" needs a time for each of the 2'),
        ({"setups": SETUPS | {"family": [0, 2]}}, "entry 2: 2 is no family"),
        ({"setups": SETUPS | {"family": [0, None]}}, "job J2 has no family"),
        ({"setups": SETUPS | {"between": [[]] * 5001}}, "the limit of 5,000"),
        ({"setups": {"between": [[0]]}}, '"family" is missing'),
        ({"lags": [1, -1]}, "entry 2: -1 is negative"),
        ({"lags": [1, None]}, "entry 2: null is not a number"),
        ({"lags": [True, 1]}, "entry 1: True is not a number"),
        ({"lags": [1, float("nan")]}, "nan is not a number"),
        ({"lags": [1, 10**400]}, "is too large"),
        ({"lags": [1, 1 / 3]}, "more than 9 decimals"),
        ({"unbroken": "yes"}, "must be true or false"),
        ({"lag": [1, 1]}, "Did you mean 'lags'?"),
        (None, "stage 2 must be an object"),
    ],
)
def test_bad_input_names_the_cause_and_the_place(hfs, tmp_path, stage, words):
    variant = {"name": "factory", "stages": [{}, stage]}
    shop = {"format_version": 2, "machines": [1, 2], "times": [[1, 3], [1, 5]], "variant": variant}
    (tmp_path / "shop.json").write_text(json.dumps(shop))
    answer = hfs("solve", tmp_path / "shop.json")
    assert answer.exit_code == 2
    assert words in answer.stderr


def test_an_unbroken_job_keeps_off_a_machine_where_it_does_not_fit():
    stage = {"machines": [{"calendar": SHIFT}, {}], "unbroken": True}
    shop = Instance([[3], [5]], 2, variant=Factory([stage]))
    assert tables(shop).stages[0].times.tolist() == [[3, 0], [3, 5]]
    assert tables(shop.replace(objective="flow_time")).stages is tables(shop).stages
    with pytest.raises(InputError, match="an entry for each of the shop's 2 stages"):
        Instance([[3, 1], [5, 1]], 2, variant=shop.variant)


def test_the_model_does_not_import_numba():
    program = (
        "import sys, hfs_core as hfs, hfs_factory\n"
        "shop = hfs.read().replace(variant='factory'); hfs_factory.tables(shop)\n"
        "hfs.solve(shop, 'neh', evaluator='numpy'); assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


BENCHMARK = "2\n3\n1 2 3\n4 5 6\n0 7\n8 0\n0 1\n2 0\n0 3\n4 0\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_setups_benchmark(tmp_path, encoding):
    """The second job waits for its setup of 7, so it runs from 8 to 12, 17 and 23."""
    (tmp_path / "shop.txt").write_bytes(BENCHMARK.replace("\n", "\t\r\n").encode(encoding))
    shop = hfs_core.read(tmp_path / "shop.txt")
    assert hfs_core.solve(shop, lambda _: [0, 1]).schedule.end[1].tolist() == [12, 17, 23]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BENCHMARK[:-4], "ends at line 9, before row 2 of 2 of the setups"),
        (BENCHMARK + "1 1\n", "line 11: more lines"),
        (BENCHMARK.replace("0 3", "0 -3"), "line 9: value 2 of the setups, -3, is negative"),
        (BENCHMARK.replace("0 3", "0 3 1"), "line 9: expected 2 setups, found 3"),
    ],
)
def test_a_damaged_benchmark_file(tmp_path, text, words):
    (tmp_path / "shop.txt").write_text(text)
    with pytest.raises(InputError, match=words):
        hfs_core.read(tmp_path / "shop.txt")


@pytest.mark.parametrize(
    "text", ["1\n1\n2\n30\n", "2\n2\n1 2\n30 40\n50 60\n", "2\n2\n30 40\n50 60\n"]
)
def test_the_plain_layouts_stay_with_the_core(tmp_path, text):
    (tmp_path / "shop.txt").write_text(text)
    assert hfs_core.read(tmp_path / "shop.txt").variant is None
