"""Every installed evaluator against the plain simulation."""

import collections

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.testing import check_evaluator, check_rule
from tests import simulation
from tests.shops import PLAIN_EVALUATORS, RULES, plain, random_shop, shops

each_evaluator = pytest.mark.parametrize("name", PLAIN_EVALUATORS)
seeds = st.integers(0, 2**63 - 1)


def make(name, shop, rule="fifo", seed=0):
    def find(rule):
        return hfs.plugins().rules[rule] if isinstance(rule, str) else rule

    rules = hfs.StageRules.of(shop, list(map(find, rule)) if isinstance(rule, list) else find(rule))
    return hfs.plugins().evaluators[name](shop, rules, seed)


def operations(schedule):
    columns = schedule.machine, schedule.start, schedule.end
    visits = map(tuple, np.argwhere(schedule.instance.times).tolist())
    return {cell: tuple(column[cell] for column in columns) for cell in visits}


def assert_scores(scores, shop, candidates, rule="fifo", seed=0):
    expected = [simulation.score(*plain(shop), each, rule, seed) for each in candidates]
    assert list(zip(scores.makespan.tolist(), scores.idle.tolist(), strict=True)) == expected


@each_evaluator
def test_a_schedule_worked_out_on_paper(name):
    """J1 and J2 start at once; J3 follows J2 on machine 2. J1 and J3 both arrive at 4, when J2
    leaves stage 2: FIFO takes J1 by index, SPT the shorter J3. Only stage 2 idles, for 2."""
    shop = hfs.Instance([[4, 5], [2, 2], [2, 1]], [2, 1])
    fifo, spt = make(name, shop), make(name, shop, "spt")
    assert fifo.schedule([0, 1, 2]).start.tolist() == [[0, 4], [0, 2], [2, 9]]
    assert fifo.schedule([0, 1, 2]).machine.tolist() == [[0, 0], [1, 0], [1, 0]]
    assert spt.schedule([0, 1, 2]).start.tolist() == [[0, 5], [0, 2], [2, 4]]
    assert fifo.score([[0, 1, 2]]).at(0) == (10, 2)


@pytest.mark.usefixtures("on_lanes")
@each_evaluator
@pytest.mark.parametrize("rule", RULES)
@given(shop=shops(jobs=20), seed=seeds)
def test_schedules_and_scores_match_the_simulation(name, rule, shop, seed):
    rng = np.random.default_rng(seed)
    evaluator = make(name, shop, rule, seed)
    batch = np.array([rng.permutation(shop.n_jobs) for _ in range(18)])
    expected = simulation.simulate(*plain(shop), batch[0], rule, seed)
    assert operations(evaluator.schedule(batch[0])) == expected
    length = rng.integers(shop.n_jobs + 1)
    for part in (batch, batch[:, :length], batch[:1], batch[:0]):
        assert_scores(evaluator.score(part), shop, part, rule, seed)


@pytest.mark.usefixtures("each_decoder")
@each_evaluator
@given(shop=shops(jobs=40), seed=seeds, data=st.data())
def test_insertions_and_moves_match_the_simulation(name, shop, seed, data):
    later = shop.n_stages - 1
    mixed = st.lists(st.sampled_from(RULES), min_size=later, max_size=later)
    rule = data.draw(st.just("fifo") | mixed)
    evaluator, rng = make(name, shop, rule, seed), np.random.default_rng(seed)
    job, *sequence = rng.permutation(shop.n_jobs).tolist()
    candidates = [[*sequence[:at], job, *sequence[at:]] for at in range(len(sequence) + 1)]
    assert_scores(evaluator.score_insertions(sequence, job), shop, candidates, rule, seed)
    every_move = [(j, other) for j in sequence for other in [-1, *sequence] if other != j]
    moves = [every_move[i] for i in rng.permutation(len(every_move))[:20]]
    scores = evaluator.score_moves(sequence, [j for j, _ in moves], [other for _, other in moves])
    assert_scores(scores, shop, [simulation.moved(sequence, *move) for move in moves], rule, seed)


@each_evaluator
@pytest.mark.parametrize("rule", RULES)
def test_fifty_machines_with_more_jobs_than_that(name, rule):
    shop = random_shop(130, 3, [50, 12, 70], high=9)
    batch = np.array([np.random.default_rng(seed).permutation(130) for seed in range(16)])
    evaluator = make(name, shop, rule)
    assert operations(evaluator.schedule(batch[0])) == simulation.simulate(
        *plain(shop), batch[0], rule
    )
    assert_scores(evaluator.score(batch), shop, batch, rule)


@each_evaluator
@given(shop=shops())
def test_a_third_party_linear_rule(name, shop):
    sequence = np.arange(shop.n_jobs)
    schedule = make(name, shop, hfs.Rule("lifo", arrival_weight=-1)).schedule(sequence)
    assert operations(schedule) == simulation.simulate(*plain(shop), sequence, "lifo")


@given(shop=shops())
def test_a_python_rule_sees_the_queue_and_the_clock(shop):
    def shortest(queue, clock):
        assert queue.arrivals.max() <= clock
        return queue.jobs[queue.times.argmin()]

    sequence = np.arange(shop.n_jobs)[::-1]
    result = hfs.solve(shop, lambda _: sequence, rule=hfs.Rule("shortest", pick=shortest))
    assert operations(result.schedule) == simulation.simulate(*plain(shop), sequence, "spt")


def test_the_random_rule_picks_uniformly():
    """Four jobs wait together; in 2,000 draws each is first 500 times, give or take 4 sigma."""
    evaluator = make("numpy", hfs.Instance(np.ones((4, 2), int), [4, 1]), "random")
    schedules = (evaluator.reseeded(seed).schedule(range(4)) for seed in range(2000))
    firsts = collections.Counter(int(each.start[:, 1].argmin()) for each in schedules)
    assert all(abs(firsts[job] - 500) < 78 for job in range(4))


@each_evaluator
@pytest.mark.parametrize("rule", ["fifo", "spt"])
@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("score", ([[0, 4]],)),
        ("score", ([[0, -1]],)),
        ("score", ([[1, 1]],)),
        ("score", ([[0, 1, 2, 3, 0]],)),
        ("score", ([0, 1],)),
        ("score", ([[0.5, 1]],)),
        ("score_insertions", ([0, 1], 1)),
        ("score_insertions", ([0, 1], 10**9)),
        ("score_insertions", ([0, 9], 1)),
        ("score_moves", ([0, 1], [2], [0])),
        ("score_moves", ([0, 1], [0], [0])),
        ("score_moves", ([0, 1], [0], [3])),
        ("score_moves", ([0, 1], [0, 1], [-1])),
        ("score_moves", ([0, -9], [0], [-1])),
        ("schedule", ([0, 1],)),
        ("schedule", ([0, 1, 2, 7],)),
    ],
)
def test_a_wrong_request_is_an_error(name, rule, method, arguments):
    with pytest.raises(hfs.InputError):
        getattr(make(name, random_shop(4, 2), rule), method)(*arguments)


@each_evaluator
def test_the_public_check_of_an_evaluator(name):
    check_evaluator(name)


@pytest.mark.parametrize("rule", sorted(hfs.plugins().rules))
def test_the_public_check_of_a_rule(rule):
    check_rule(rule)
