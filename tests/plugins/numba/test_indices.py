"""A rule that gives an index for each waiting job, compiled and not."""

import math
import pickle

import pytest
from hypothesis import given

import hfs_core as hfs
from tests.shops import dated_shops, random_shop


def every_fact(job):
    if job.due == math.inf:
        return job.arrival - job.release
    return (job.due - job.clock) / job.work_left + job.time / job.mean_time - job.weight


def by_hand(queue, clock):
    shop, values = queue.instance, []
    mean = sum(queue.times.tolist()) / len(queue.jobs)
    for job, arrival in zip(queue.jobs, queue.arrivals, strict=True):
        time, left = shop.times[job, queue.stage], shop.times[job, queue.stage :].sum()
        dated = (shop.due[job] - clock) / left + time / mean - shop.weights[job]
        values.append(arrival - shop.release[job] if shop.due[job] == hfs.limits.NO_DUE else dated)
    return queue.jobs[values.index(min(values))]


RULE = hfs.Rule("every_fact", index=every_fact)


@given(dated_shops(ranges=[(0, 9), (1, 99)], machines=(1, 1, 2, 3)))
def test_both_evaluators_pick_what_a_plain_function_picks(shop):
    expected = hfs.solve(shop, "neh", rule=hfs.Rule("by_hand", pick=by_hand)).schedule
    for evaluator in "numba", "numpy":
        assert hfs.solve(shop, "neh", rule=RULE, evaluator=evaluator).schedule == expected


def test_what_is_no_number_goes_last():
    """A holds the second stage until 11. By then B and C wait, and B's index is 0 / 0."""
    shop = hfs.Instance([[1, 10], [1, 2], [1, 3]])
    rule = hfs.Rule("nan", index=lambda job: (job.time - 2) / (job.time - 2))
    for evaluator in "numba", "numpy":
        result = hfs.solve(shop, lambda _: [0, 1, 2], rule=rule, evaluator=evaluator)
        assert result.schedule.start[:, 1].tolist() == [1, 14, 11]


def test_an_index_that_cannot_be_compiled_runs_in_python_and_says_so_once(caplog):
    shop, rule = random_shop(8, 3), hfs.Rule("as_text", index=lambda job: float(f"{job.time:.0f}"))
    results = [hfs.solve(shop, "neh", rule=rule) for _ in range(2)]
    assert results[0].evaluator == "numpy"
    assert results[0].schedule == hfs.solve(shop, "neh(rule=spt)").schedule
    assert caplog.text.count("the rule as_text runs in Python") == 1
    assert hfs.solve(shop, "neh", rule=RULE).evaluator == "numba"
    assert "every_fact" not in caplog.text


def test_an_error_in_an_index_is_not_lost():
    def picky(job):
        if job.time > 0:
            raise ValueError("too long")
        return job.time

    with pytest.raises(hfs.PluginError, match="rule picky failed: ValueError: too long"):
        hfs.solve(random_shop(12, 3), "neh", rule=hfs.Rule("picky", index=picky))


def test_a_rule_has_one_form_and_can_be_sent_to_a_worker():
    for other in {"pick": by_hand}, {"arrival_weight": 1}:
        with pytest.raises(hfs.InputError, match="not both"):
            hfs.Rule("two", index=every_fact, **other)
    rule = hfs.plugins().rules["cr"]
    assert pickle.loads(pickle.dumps(rule)) == rule
