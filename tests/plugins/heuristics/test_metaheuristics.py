"""ig and ga."""

import itertools

import numpy as np
import pytest

import hfs_core as hfs
from hfs_genetic import children
from tests.shops import OBJECTIVES, random_shop

pytestmark = pytest.mark.filterwarnings("error")
both = pytest.mark.parametrize("name", ["ig", "ga"])


@both
@pytest.mark.parametrize("variant", [None, "no_wait", "blocking"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_finds_the_best_sequence_of_a_tiny_shop(name, objective, variant):
    shop = random_shop(6, 3, 2).replace(due=[150] * 6, objective=objective, variant=variant)
    every = hfs.Context(shop).evaluator.score(list(itertools.permutations(range(6))))
    assert hfs.solve(shop, name).cost == every.cost.min()


@both
@pytest.mark.parametrize("rule", ["fifo", "spt"])
def test_it_beats_neh_and_more_evaluations_never_lose(name, rule):
    shop = random_shop(25, 8, 3)
    short, long = (hfs.solve(shop, name, 0, f"{n} evaluations", rule=rule) for n in (5e3, 5e4))
    assert long.cost <= short.cost and long.cost < hfs.solve(shop, "neh", rule=rule).cost
    assert 5e4 <= long.evaluations < 5.5e4 and long.cut_short is None


@both
def test_a_start_that_no_sequence_gives_is_kept(name):
    shop = random_shop(25, 8, 3)
    start = hfs.solve(shop, "anneal(effort=0.1)").schedule
    assert hfs.Context(shop).evaluator.schedule(start.sequence).cost > start.cost
    assert hfs.solve(shop, name, start=start).cost <= start.cost


def test_a_child_is_its_mother_with_a_stretch_in_its_fathers_order():
    mother, father = [0, 1, 2, 3, 4], [3, 1, 4, 0, 2]
    expected = {
        (*mother[:low], *sorted(mother[low:high], key=father.index), *mother[high:])
        for low, high in itertools.combinations(range(6), 2)
    }
    born = children(*np.tile([[mother], [father]], (1, 500, 1)), 0, np.random.default_rng(0))
    assert set(map(tuple, born.tolist())) == expected


def test_a_mutation_shifts_one_job():
    expected = set()
    for job, place in itertools.product(range(5), repeat=2):
        rest = [other for other in range(5) if other != job]
        expected.add((*rest[:place], job, *rest[place:]))
    parents = np.tile(np.arange(5), (500, 1))
    born = children(parents, parents, 1, np.random.default_rng(0))
    assert set(map(tuple, born.tolist())) == expected
