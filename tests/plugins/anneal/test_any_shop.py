"""Anneal on shops that it knows only through their evaluator."""

import itertools
import signal
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_anneal.lists.proposals import RandomMoves, RememberedMoves, exchanged
from hfs_anneal.lists.starts import first_list, least_idle_lists
from hfs_anneal.lists.thermostat import Thermostat
from hfs_nowait import NoWait
from tests.shops import dated_shops, random_shop

SHOP = random_shop(15, 4, [2, 1, 3, 2])


@dataclass(frozen=True)
class InPython(NoWait):
    """A decode of its own is known to no evaluator but NumPy's."""

    name = "in_python"

    def decode(self, *arguments):
        return super().decode(*arguments)


def total(factor=1.0, offset=0.0):
    return hfs.Objective("total", lambda ends, jobs: ends.sum(axis=1) * factor + offset)


STRANGE = {
    "objective": SHOP.replace(objective=total(-1e-3)),
    # With no bottleneck, or the search would reach the bound and end.
    "variant": random_shop(15, 4, 2).replace(variant=InPython()),
    "compiled variant": SHOP.replace(variant="blocking", objective="flow_time", release=range(15)),
}
every_strange_shop = pytest.mark.parametrize("shop", STRANGE.values(), ids=STRANGE)


def test_random_moves_are_all_the_swaps_and_block_shifts():
    jobs, expected = [3, 0, 4, 1, 2], set()
    for a, b, c in itertools.combinations(range(6), 3):
        expected.add((*jobs[:a], *jobs[b:c], *jobs[a:b], *jobs[c:]))
    for a, b in itertools.combinations(range(5), 2):
        expected.add((*jobs[:a], jobs[b], *jobs[a + 1 : b], jobs[a], *jobs[b + 1 :]))
    drawn = exchanged(np.array(jobs), RandomMoves(5, np.random.default_rng(0)).draw(9000))
    assert set(map(tuple, drawn.tolist())) == expected


def test_a_remembered_move_makes_two_joints_that_were_seen():
    def joints(sequence):
        return set(itertools.pairwise([-1, *sequence.tolist(), -1]))

    rng = np.random.default_rng(0)
    lists = [rng.permutation(40) for _ in range(3)]
    moves = RememberedMoves(lists[0], rng)
    for sequence in lists * 60:
        moves.visit(sequence)
    known = joints(lists[0]) | joints(lists[1])
    made = [joints(each) - joints(sequence) for each in exchanged(sequence, moves.draw(200))]
    assert len(made) > 50
    assert all(len(new) == 3 and len(new & known) >= 2 for new in made)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_thermostat_finds_the_temperature(scale):
    """Rises of 1 pass with the chance exp(-1 / T), which is a tenth at T = 1 / ln 10."""
    thermostat = Thermostat(0.1)
    for _ in range(200):
        thermostat.observe(np.array([-5, 0, 1e-15, *[1] * 20]) * scale, 0.1, 1e-13 * scale)
    assert thermostat.temperature / scale == pytest.approx(1 / np.log(10))


@settings(max_examples=25)
@given(dated_shops(jobs=4, stages=3), st.sampled_from(["no_wait", "blocking"]))
def test_it_finds_the_best_list_of_tiny_shops(shop, variant):
    shop = shop.replace(variant=variant)
    orders = list(itertools.permutations(range(shop.n_jobs)))
    best = hfs.plugins().evaluators["numpy"](shop).score(orders).cost.min()
    assert hfs.solve(shop, "anneal(start=spt, effort=2)").schedule.cost_ticks <= best


@pytest.mark.parametrize(("factor", "offset"), [(1e-150, 0), (1e150, 0), (1, -1e9), (-1, 0)])
def test_costs_of_any_scale_and_sign(factor, offset):
    """On one machine, shortest first gives the least sum of the ends, and longest the most."""
    shop = random_shop(12, 1, 1).replace(objective=total(factor, offset))
    start = hfs.plugins().evaluators["numpy"](shop).schedule(range(12))
    found = hfs.solve(shop, "anneal(effort=4)", start=start).schedule
    assert shop.times[found.sequence, 0].tolist() == sorted(shop.times[:, 0], reverse=factor < 0)


@every_strange_shop
def test_it_repeats_itself_and_improves_its_start(shop):
    first, again = (hfs.solve(shop, "anneal(start=spt, effort=0.3)", 1) for _ in range(2))
    assert first.schedule == again.schedule
    assert first.cost < hfs.solve(shop, "anneal(start=spt, effort=0)").cost
    assert hfs.solve(shop, "anneal(effort=0.05)", 2, start=first.schedule).cost <= first.cost


@every_strange_shop
def test_progress_shows_the_best_cost_and_ctrl_c_keeps_it(shop):
    seen = []

    def watch(progress):
        seen.extend([] if progress.cost is None else [progress.cost])
        if len(seen) == 5:
            signal.raise_signal(signal.SIGINT)

    result = hfs.solve(shop, "anneal", time_limit=3600, progress=watch)
    assert result.cut_short == "interrupt"
    assert seen == sorted(seen, reverse=True)
    assert result.cost == seen[-1]


@every_strange_shop
@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_ends_it_normally(shop, limit):
    assert hfs.solve(shop, "anneal(effort=1e9)", time_limit=limit).cut_short is None


def test_a_python_decoder_gets_few_lists_of_a_large_shop(monkeypatch):
    """A hundredth of the default budget is a tenth of a second, or three lists of this size."""
    decoded, decode = [], NoWait.decode
    monkeypatch.setattr(InPython, "decode", lambda *given: decoded.append(1) or decode(*given))
    hfs.solve(random_shop(400, 20).replace(variant=InPython()), "anneal(effort=0.01)")
    assert 2 <= len(decoded) <= 6


def test_a_beam_that_drops_nothing_ranks_every_list_by_idle_time():
    context = hfs.Context(random_shop(5, 3, 1).replace(variant="blocking"))
    lists = least_idle_lists(context, 120)
    assert sorted(map(tuple, lists.tolist())) == list(itertools.permutations(range(5)))
    assert (np.diff(context.evaluator.score(lists).idle) >= 0).all()


def test_a_blocking_line_starts_below_neh():
    shop = random_shop(60, 5, 1).replace(variant="blocking")
    context = hfs.Context(shop)
    assert context.evaluator.score([first_list(context, 0.05)]).cost < hfs.solve(shop, "neh").cost
