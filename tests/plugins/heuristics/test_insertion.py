"""The insertion and memory heuristics against slow versions, one candidate at a time."""

import math
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from tests import simulation
from tests.shops import RULES, plain, random_shop, shops


def lpt(shop):
    return sorted(range(shop.n_jobs), key=lambda job: -shop.times[job].sum())


def spt(shop):
    return sorted(range(shop.n_jobs), key=lambda job: shop.times[job].sum())


def scorer(shop, rule="fifo"):
    return partial(simulation.score, *plain(shop), rules=rule)


def insertions(sequence, job):
    return [[*sequence[:at], job, *sequence[at:]] for at in range(len(sequence) + 1)]


def slow_neh(score, order, fixed=0):
    sequence = order[:fixed]
    for job in order[fixed:]:
        sequence = min(insertions(sequence, job), key=lambda each: score(each)[0])
    return sequence


def sequence_of(shop, spec, **more):
    return hfs.solve(shop, spec, **more).schedule.sequence.tolist()


def test_neh_on_paper():
    """LPT order is J2, J1, J3. J2 J1 ends at 8 and J1 J2 at 12. J3 then ends at 10 in front, and
    at 9 both in the middle and last: the first of the two wins."""
    result = hfs.solve(hfs.Instance([[5, 1], [1, 6], [2, 1]]), "neh")
    assert (result.sequence, result.makespan) == (["J2", "J3", "J1"], 9)


@given(shops(), st.sampled_from(RULES))
def test_neh_and_its_variants(shop, rule):
    score, back, half = scorer(shop, rule), scorer(shop.mirror(), rule), shop.n_jobs // 2
    result = hfs.solve(shop, "neh", rule=rule)
    assert result.schedule.sequence.tolist() == slow_neh(score, lpt(shop))
    assert result.makespan == score(result.schedule.sequence)[0]
    assert sequence_of(shop, "nehlpt", rule=rule) == slow_neh(score, lpt(shop), half)
    assert hfs.solve(shop, "bneh", rule=rule).makespan == back(slow_neh(back, spt(shop)))[0]
    assert (
        hfs.solve(shop, "bnehspt", rule=rule).makespan == back(slow_neh(back, spt(shop), half))[0]
    )
    order = sequence_of(shop, "cds1", rule=rule)
    assert sequence_of(shop, "neh(order=cds1)", rule=rule) == slow_neh(score, order)


def slow_list(shop, first, with_idle):
    times, machines = plain(shop)
    free = [[0] * count for count in machines]

    def run_through(job, keep=False):
        clock = cost = 0
        for stage, time in enumerate(times[job]):
            if time:
                ready = min(free[stage])
                if stage:
                    cost += max(0, ready - clock) + with_idle * max(0, clock - ready)
                clock = max(clock, ready) + time
                if keep:
                    free[stage][free[stage].index(ready)] = clock
        return cost

    listed = [first]
    while len(listed) < shop.n_jobs:
        run_through(listed[-1], keep=True)
        listed.append(min((j for j in range(shop.n_jobs) if j not in listed), key=run_through))
    return listed


@pytest.mark.parametrize(("name", "with_idle"), [("wt1", False), ("wt2", True)])
@given(shop=shops(jobs=9), x=st.integers(1, 4))
def test_wt(name, with_idle, shop, x):
    score = scorer(shop)
    tried = [slow_neh(score, slow_list(shop, first, with_idle)) for first in lpt(shop)[:x]]
    assert sequence_of(shop, name, x=x) == min(tried, key=lambda each: score(each)[0])


@given(shops(), st.sampled_from(["fifo", "spt"]))
def test_fmch(shop, rule):
    score, sequence, move = scorer(shop, rule), [], None
    for job in lpt(shop):
        candidates = insertions(sequence, job)
        makespans = [score(each)[0] for each in candidates]
        tied = [at for at, makespan in enumerate(makespans) if makespan == min(makespans)]
        fresh = (job, sequence[tied[-1] - 1]) if len(tied) > 1 else None
        sequence = min(candidates, key=score)
        if move:
            sequence = min(sequence, simulation.moved(sequence, *move), key=score)
        move = fresh
    assert sequence_of(shop, "fmch(restarts=0)", rule=rule) == sequence


@given(shops(), st.integers(0, 12), st.sampled_from(["all", "last"]), st.sampled_from(RULES))
def test_mch(shop, x, memory, rule):
    score, sequence, remembered = scorer(shop, rule), [], []
    for job in lpt(shop):
        options = zip(insertions(sequence, job), [-1, *sequence], strict=True)
        (sequence, _), *others = sorted(options, key=lambda option: score(option[0]))
        fresh = [(score(each)[0] - score(sequence)[0], (job, before)) for each, before in others]
        retested = []
        for move in remembered:
            candidate, deviation = simulation.moved(sequence, *move), math.inf
            if score(candidate) < score(sequence):
                sequence = candidate
            elif candidate != sequence:
                deviation = score(candidate)[0] - score(sequence)[0]
            retested.append((deviation, move))
        pool = sorted(retested * (memory == "all") + fresh, key=lambda entry: entry[0])
        remembered = [move for _, move in pool[: len(sequence) * x]]
    assert sequence_of(shop, "mch", x=x, restarts=0, memory=memory, rule=rule) == sequence


def test_restarts_are_kept_only_when_strictly_shorter():
    gains = []
    for seed in range(20):
        shop = random_shop(12, 5, seed=seed)
        without, restarted = hfs.solve(shop, "fmch(0)"), hfs.solve(shop, "fmch(50)")
        gains.append(without.makespan - restarted.makespan)
        assert gains[-1] > 0 or restarted.schedule == without.schedule
    assert any(gains)
