"""Each variant of the lane kernel, against the NumPy evaluator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.toolkit import insert_all, insertion_search
from hfs_numba import QueueTrial
from hfs_numba.lane_shops import lane_shop
from hfs_numba.layout import stages_array
from tests.plugins.numba.workloads import lookup_edges, scores
from tests.shops import OBJECTIVES, RULES, dated_shops, random_shop

pytestmark = pytest.mark.usefixtures("on_lanes")
SQUARES = hfs.Objective("squares", lambda completion, jobs: (completion % 97) ** 2 @ jobs.weights)
SMALL_TIMES = [(1, 2), (1, 99), (1, 999), (0, 9)]


def assert_agreement(shop):
    assert stages_array(shop) is not None
    assert scores(shop, "numba") == scores(shop, "numpy")


@pytest.mark.parametrize(
    "shop", list(lookup_edges()), ids=lambda shop: f"{shop.n_jobs}-{shop.times.max()}"
)
def test_every_lookup_and_key_width_at_its_edges(shop):
    assert_agreement(shop)


@pytest.mark.parametrize(
    ("time", "dtype"), [(2**24 // 21, np.uint32), (2**24 // 20 + 1, np.uint64)]
)
def test_keys_widen_before_they_overflow(time, dtype):
    shop = hfs.Instance(np.full((20, 1), time))
    assert stages_array(shop).dtype == dtype
    assert_agreement(shop)


def both_evaluators(shop, rule):
    rules = hfs.StageRules.of(shop, hfs.plugins().rules[rule])
    assert lane_shop(shop, rules, None)
    return [hfs.plugins().evaluators[name](shop, rules, 7) for name in ("numba", "numpy")]


@given(
    dated_shops([*OBJECTIVES, SQUARES], jobs=90, ranges=SMALL_TIMES),
    st.just("fifo") | st.sampled_from(RULES),
)
def test_blocks_of_insertions_hand_their_machines_on(shop, rule):
    """Past 16 positions, a block starts from what the block before it left."""
    job, *rest = np.random.default_rng(0).permutation(shop.n_jobs)
    lanes, plain = (each.score_insertions(rest, job) for each in both_evaluators(shop, rule))
    assert np.array_equal([*lanes, lanes.cost], [*plain, plain.cost])


@given(dated_shops(jobs=20, stages=3, ranges=SMALL_TIMES), st.sampled_from(RULES))
def test_whole_passes_give_what_single_steps_give(shop, rule):
    order = np.random.default_rng(0).permutation(shop.n_jobs)
    found = []
    for evaluator in both_evaluators(shop, rule):
        built = insert_all(evaluator, order)
        improved, score = insertion_search(evaluator, built, order)
        found.append((built.tolist(), improved.tolist(), score, evaluator.run.evaluations))
    assert found[0] == found[1]


def test_a_search_ends_where_no_single_move_is_better():
    shop = random_shop(14, 4, 2)
    lanes, plain = both_evaluators(shop, "fifo")
    sequence, (cost, makespan) = insertion_search(lanes, np.arange(14))
    assert (
        cost == makespan == plain.schedule(sequence).makespan < plain.schedule(range(14)).makespan
    )
    for job in sequence:
        assert plain.score_insertions(sequence[sequence != job], job).cost.min() == cost


@pytest.mark.parametrize("jobs", [[0, 0, 1], [0, 1, 9], [0, 1, -1]])
def test_a_wrong_sequence_is_refused_by_a_whole_pass(jobs):
    for evaluator in both_evaluators(random_shop(3, 2), "fifo"):
        for call in insert_all, insertion_search, type(evaluator).schedule:
            with pytest.raises(hfs.InputError):
                call(evaluator, jobs)


def test_a_search_moves_to_the_lanes_with_queues_and_gets_the_same_result(monkeypatch):
    shop, spec = random_shop(12, 4), "ig(rule=spt, iterations=30)"
    expected = hfs.solve(shop, spec, evaluator="numpy").schedule
    monkeypatch.setattr(QueueTrial, "operations_left", 20_000)
    assert hfs.solve(shop, spec).schedule == expected
    # The scalar decoder stopped once less than an NEH was left: 12³ · 4 / 3 operations.
    assert 0 < QueueTrial.operations_left <= 2304
