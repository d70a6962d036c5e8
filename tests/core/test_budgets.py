"""Limits in wall time, CPU time and evaluations; the counts and the improvements of a run."""

import functools
import itertools
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.solving import context as context_module
from hfs_core.toolkit import starting_schedule
from tests.shops import random_shop

SHOP = random_shop(12, 4, 2)
NumpyEvaluator = hfs.plugins().evaluators["numpy"]


@pytest.mark.parametrize(
    ("text", "amount", "clock"),
    [
        *((text, 0.72, "wall") for text in ("n*m/2*30 ms", "n·(m/2)·30 ms", "(n * m) / 2 * 30ms")),
        ("n(m/2)30 ms", 0.72, "wall"),
        ("30*n ms", 0.36, "wall"),
        ("n²·m/100", 5.76, "wall"),
        ("2 cpu", 2, "cpu"),
        ("5nm ms CPU", 0.24, "cpu"),
        ("1e5 evals", 100_000, "evaluations"),
        ("10*n**2/m evaluations", 360, "evaluations"),
    ],
)
def test_a_limit_as_papers_write_it(text, amount, clock):
    limit = hfs.TimeLimit.parse(text)
    assert (limit.of(SHOP), limit.clock) == (amount, clock)
    assert hfs.TimeLimit.parse(str(limit)) == limit


@pytest.mark.parametrize(
    "text", ["n*m/(2*30) ms", "n*m/0", "5 evals cpu", "n+m ms", "1.2.3", "1 000 ms", "(n*m ms"]
)
def test_a_limit_that_could_be_misread_is_refused(text):
    with pytest.raises(hfs.InputError, match="cannot read the time limit"):
        hfs.TimeLimit.parse(text)


@given(st.text("nm0129.e*/()^ s", max_size=12))
def test_any_text_is_a_limit_or_bad_input(text):
    try:
        limit = hfs.TimeLimit.parse(text)
    except hfs.InputError:
        return
    assert limit.of(SHOP) >= 0


@pytest.mark.parametrize("evaluator", ["numpy", "numba"])
def test_neh_scores_each_position_of_each_job_once(evaluator):
    result = hfs.solve(SHOP, "neh", evaluator=evaluator)
    assert result.evaluations == sum(range(2, 13))
    assert [step[1:] for step in result.improvements] == [(77, result.cost)]


def sampling(context, seen):
    """It knows only the names of release 0.1.0, and stops after 3 rounds if there is no limit."""
    for _ in range(3) if context.deadline is None else itertools.count():
        if context.should_stop():
            break
        batch = [context.rng.permutation(12) for _ in range(10)]
        costs = context.evaluator.score(batch).cost
        seen.append((costs.min(), list(batch[costs.argmin()])))
    return min(seen)[1]


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
def test_an_older_search_is_counted_limited_and_followed(objective):
    search = functools.partial(sampling, seen=(seen := []))
    result = hfs.solve(SHOP, search, 1, "2*n*m evaluations", "numpy", objective=objective)
    assert (result.evaluations, len(seen)) == (100, 10)
    costs = [cost for cost, _ in seen]
    records = [(10 * k + 10, c) for k, c in enumerate(costs) if c < min(costs[:k], default=np.inf)]
    assert [step[1:] for step in result.improvements] == records
    assert sorted(result.improvements) == list(result.improvements)


def test_the_scores_of_a_mirror_without_the_objective_are_no_improvements():
    shop = SHOP.replace(objective="late_jobs", due=1, weights=1)
    assert [step.cost for step in hfs.solve(shop, "bneh", evaluator="numpy").improvements] == [12]


def test_waiting_does_not_use_up_cpu_time():
    def waiting(context):
        time.sleep(0.06)
        assert not context.should_stop()
        assert context.deadline > time.perf_counter()
        while not context.should_stop():
            pass
        return range(12)

    result = hfs.solve(SHOP, waiting, time_limit="50 ms cpu", evaluator="numpy")
    assert result.cpu_seconds >= 0.05
    assert result.seconds >= 0.1


def test_own_evaluations_count_and_a_start_gets_half_of_the_rest():
    def search(context):
        context.count_evaluations(60)
        assert context.spent == 0.6
        return starting_schedule(context, "neh")

    # NEH reaches the 20 that it may use after 2 + 3 + 4 + 5 + 6.
    assert hfs.solve(SHOP, search, time_limit="100 evals", evaluator="numpy").evaluations == 80


def test_a_random_order_follows_the_seed():
    first, again, other = (hfs.solve(SHOP, "nehlpt(n, order=random)", seed) for seed in (1, 1, 2))
    assert first.job_indices == again.job_indices != other.job_indices


def test_the_validator_is_not_timed(monkeypatch):
    monkeypatch.setattr(context_module, "check", lambda *_: time.sleep(0.3) or [])
    assert hfs.solve(SHOP, "palmer", evaluator="numpy").seconds < 0.3


class WrongScores(NumpyEvaluator):
    name = "wrong"

    def score(self, sequences):
        makespan, idle = super().score(sequences)
        return hfs.Scores(makespan + 1, idle)


class WrongInsertions(NumpyEvaluator):
    name = "wrong"

    def score_insertions(self, sequence, job):
        makespan, idle = super().score_insertions(sequence, job)
        return hfs.Scores(makespan - 1, idle)


@pytest.mark.parametrize(("evaluator", "error"), [(WrongScores, 1), (WrongInsertions, -1)])
def test_an_evaluator_that_disagrees_with_its_own_schedule_is_named(evaluator, error, caplog):
    cost = hfs.solve(SHOP, "neh", evaluator=evaluator).cost
    wanted = f"evaluator wrong scores a sequence as {cost + error}, but builds a schedule of {cost}"
    assert wanted in caplog.text


def test_an_evaluator_is_not_blamed_for_a_heuristic_that_forgets_its_best(caplog):
    def forgetful(context):
        orders = [np.arange(12), np.arange(12)[::-1]]
        return orders[context.evaluator.score(orders).cost.argmax()]

    result = hfs.solve(SHOP, forgetful, evaluator="numpy")
    assert [step.cost for step in result.improvements] == [result.cost]
    assert not caplog.text
