"""A rule that gives an index for each waiting job, compiled and not."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import event

import hfs_core as hfs
from hfs_core.engine import FACTS
from hfs_core.formulas.arithmetic import OF_MATH
from tests.shops import dated_shops, random_shop

SIGNS = ["+", "-", "*", "/", "//", "%", "**", "<", "<=", ">", "=="]
FUNCTIONS = [*OF_MATH, "abs"]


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


@pytest.mark.usefixtures("each_decoder")
@given(dated_shops(ranges=[(0, 9), (1, 99)], machines=(1, 1, 2, 3)))
def test_both_evaluators_pick_what_a_plain_function_picks(shop):
    expected = hfs.solve(shop, "neh", rule=hfs.Rule("by_hand", pick=by_hand)).schedule
    for evaluator in "numba", "numpy":
        assert hfs.solve(shop, "neh", rule=RULE, evaluator=evaluator).schedule == expected


def assert_compiled_as_in_python(shop, rule):
    batch = np.random.default_rng(0).random((5, shop.n_jobs)).argsort(axis=1)
    ours, theirs = (hfs.evaluator(shop, rule, name=e).score(batch) for e in ("numba", "numpy"))
    assert np.array_equal([*ours, ours.cost], [*theirs, theirs.cost])


FORMULAS = st.recursive(
    st.sampled_from([*FACTS, "clock", "arrival", "0", "2", "-0.5", "inf"]),
    lambda part: (
        st.builds("({} {} {})".format, part, st.sampled_from(SIGNS), part)
        | st.builds("{}({})".format, st.sampled_from(FUNCTIONS), part)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), part, part)
        | st.builds("({} if {} else {})".format, part, part, part)
    ),
    max_leaves=12,
)
QUEUES = dated_shops(["flow_time"], jobs=24, stages=3, ranges=[(0, 9), (1, 99)], machines=(1, 2, 5))


@pytest.mark.usefixtures("each_decoder")
@given(QUEUES, st.lists(FORMULAS, min_size=3, max_size=3))
def test_any_formulas_run_as_in_python(shop, texts):
    rules = [hfs.Rule("any", index=text) for text in texts]
    assert_compiled_as_in_python(shop, rules[: shop.n_stages - 1])


# At the second stage all wait at once. Some have no due time, and some no weight.
EDGES = random_shop(20, 2, [20, 1], high=9).replace(
    due=[None, 40, 3, 90] * 5, weights=[0, 1, 2, 3, 4] * 4, objective="flow_time"
)
TABLE = np.array([3.0, 1.0, 4.0, 1.5, 5.0])


@pytest.mark.usefixtures("each_decoder")
@pytest.mark.parametrize("form", [*(f"{f}(X)" for f in FUNCTIONS), *(f"X {s} Y" for s in SIGNS)])
def test_each_operation_on_awkward_numbers(form):
    text = form.replace("X", "((due - clock) * weight / 7)").replace("Y", "(time - 3)")
    assert_compiled_as_in_python(EDGES, hfs.Rule("awkward", index=text))


@pytest.mark.parametrize(
    "index",
    [
        lambda job: math.log(job.weight) + job.time,
        lambda job: -math.exp((job.due - job.clock) * 20),
        lambda job: math.sqrt(job.due - job.clock),
        lambda job: (job.due - job.clock) ** 0.5,
        lambda job: 1 / max(job.due - job.clock, 0.0),
        lambda job: -math.floor(job.due / 30) - int(job.due * job.weight),
        lambda job: (job.time > 3) + (job.weight > 1) - (job.due < job.clock),
        # These are no formulas, so numba compiles them.
        lambda job: TABLE[int(job.weight)] * math.log(job.weight) - math.ceil(job.due / 50),
    ],
)
def test_a_function_does_not_raise_where_compiled_code_gives_inf(index):
    assert_compiled_as_in_python(EDGES, hfs.Rule("awkward", index=index))


def test_a_new_formula_compiles_nothing():
    hfs.evaluator(EDGES, "cr")
    with event.install_recorder("numba:compile") as compiling:
        for rule in "atc(k=7)", hfs.Rule("new", index=lambda job: math.tanh(job.clock / job.due)):
            assert hfs.solve(EDGES, "neh", rule=rule).evaluator == "numba"
    assert not compiling.buffer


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
    for name in "cr", "atc", "atcs(k2=1)":
        rule = hfs.plugins().make("rules", name)
        assert pickle.loads(pickle.dumps(rule)) == rule
