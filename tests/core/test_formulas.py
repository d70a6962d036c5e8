"""From text or a function to a formula. No numba is needed."""

import functools
import math
import random

import numpy as np
import pytest

import hfs_core as hfs

SHOP = hfs.Instance([[1, 1]])
JOB = hfs.Waiting.of([10.0, 4.0, 2.0, 8.0, 1.0, math.inf, 0.0, 3.0, 5.0, 6.0, 2.5])
WEIGHTS, SEEN = [0.5, -2], []


def formula_of(index):
    return hfs.StageRules.of(SHOP, hfs.Rule("it", index=index)).formulas[1]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("clock - 2 * time ** 3 / 4", 6),
        ("max(arrival, time, setup) + min(-1, time) + abs(-mean_setup)", 6.5),
        ("time if due == inf else 7", 2),
        ("(time < 3) + (time >= 2) + (time != 2) + 7 // time + 7 % time", 6),
        ("floor(mean_setup) + ceil(mean_setup) + sqrt(2 * work_left) + log2(work_left)", 12),
        ("time / weight", math.inf),
        ("log(weight)", -math.inf),
        ("exp(1000 * time)", math.inf),
        ("9 ** 9 ** 9", math.inf),
    ],
)
def test_text_means_what_it_means_on_paper(text, value):
    assert formula_of(text)(JOB) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tiem", "Did you mean 'time'"),
        ("ln(time)", "unknown function 'ln'"),
        ("min(time)", "two values or more"),
        ("time ^ 2", r"write \*\* for a power"),
        ("job.time", "job.time is not arithmetic"),
        ("'a'", "is not arithmetic"),
        ("time +", "cannot read the formula"),
        ("", "cannot read the formula"),
        pytest.param("1" * 400, "cannot read the formula", id="large"),
        pytest.param("time" + " + 1" * 50_000, "nested too deeply", id="deep"),
    ],
)
def test_wrong_text_is_refused_with_its_cause(text, message):
    with pytest.raises(hfs.InputError, match=message):
        formula_of(text)


def tree(node, job):
    if isinstance(node, str):
        return getattr(job, node)
    function, *parts = node
    return function(*(tree(each, job) for each in parts))


def branches(job):
    total = 0
    for limit in 1, 3, 5:
        if job.time > limit or not job.weight:
            total += limit
    return total if 0 < job.arrival <= 4 else -total


@pytest.mark.parametrize(
    "index",
    [
        branches,
        functools.partial(tree, (max, "time", (lambda a, b: a - b, "clock", "setup"))),
        lambda job: sum(w * fact for w, fact in zip(WEIGHTS, job, strict=False)),
        lambda job, k=3: np.maximum(job.time, k) * np.float64(2) + np.sqrt(job.arrival),
        lambda job: int(job.mean_time / job.time) + round(job.clock / 4) + math.log(8, job.time),
        lambda job: job.release if math.isinf(job.due) else job.due,
    ],
)
def test_a_function_and_its_formula_agree(index):
    formula, rng = formula_of(index), np.random.default_rng(0)
    for job in JOB, *map(hfs.Waiting.of, rng.integers(2, 8, (40, 11)).astype(float).tolist()):
        assert formula(job) == index(job)


def counting():
    count = 0

    def index(job):
        nonlocal count
        count += 1
        return job.time * count

    return index


def catching(job):
    try:
        return job.time / job.weight
    except ZeroDivisionError:
        return 1


def halving(job):
    time = job.time
    while time > 1:
        time /= 2
    return time


@pytest.mark.parametrize(
    "index",
    [
        counting(),
        catching,
        halving,
        lambda job: job.time if random.random() < 0.999 else 0,
        lambda job: job.time + np.random.rand(),
        lambda job: SEEN.append(job) or job.time,
        lambda job: WEIGHTS[int(job.time)],
        lambda job: {2.0: 1}.get(job.time, 0),
        lambda job: len(f"{job.time}"),
    ],
)
def test_what_no_formula_can_do_has_none(index):
    assert formula_of(index) is None
    assert SEEN == []


def test_a_waiting_job_is_still_a_tuple_of_eight():
    assert np.array(JOB).tolist() == [10, 4, 2, 8, 1, math.inf, 0, 3]
