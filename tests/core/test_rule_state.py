"""A rule may keep state, and one sequence still gives one schedule."""

import functools
import random
import threading

import numpy as np
import pytest

import hfs_core as hfs
from hfs_core.testing import check_rule
from tests.released.results import shop_named
from tests.shops import random_shop

SHOP, LISTED = random_shop(12, 3).replace(machines=[4, 1, 1]), list(range(12))
calls = 0


class InTurn:
    """Its nth pick takes place n of the queue, going round."""

    def __init__(self):
        self.calls, self.lock = 0, threading.Lock()

    def __call__(self, queue, clock):
        with self.lock:
            self.calls += 1
        return queue.jobs[self.calls % len(queue.jobs)]


def in_a_closure():
    count = 0

    def step():
        nonlocal count
        count += 1

    def pick(queue, clock):
        step()
        return queue.jobs[count % len(queue.jobs)]

    return pick


def step():
    global calls
    calls += 1


def in_a_global(queue, clock):
    step()
    return queue.jobs[calls % len(queue.jobs)]


def in_a_list(queue, clock, seen=[]):  # noqa: B006
    seen.append(clock)
    return queue.jobs[len(seen) % len(queue.jobs)]


def in_a_list_that_another_reads():
    seen = []

    def count():
        return len(seen)

    return lambda queue, clock: seen.append(clock) or queue.jobs[count() % len(queue.jobs)]


def in_an_attribute(queue, clock):
    in_an_attribute.calls[0] += 1
    return queue.jobs[in_an_attribute.calls[0] % len(queue.jobs)]


in_an_attribute.calls = np.zeros(1, int)


def under(rule, shop=SHOP, heuristic=lambda context: range(context.instance.n_jobs)):
    return hfs.solve(shop, heuristic, rule=rule).schedule


@pytest.mark.parametrize(
    "pick",
    [
        *(InTurn(), InTurn().__call__, in_a_closure(), in_a_global, in_a_list, in_an_attribute),
        *(in_a_list_that_another_reads(), functools.partial(in_a_list, seen=[])),
    ],
)
def test_each_decoding_begins_from_the_same_state(pick):
    """Every job is picked once at each later stage, so the count follows from the queue."""

    def without_state(queue, clock):
        before = (queue.stage - 1) * 12 + (expected.start[:, queue.stage] < clock).sum()
        return queue.jobs[(before + 1) % len(queue.jobs)]

    rule = hfs.Rule("in_turn", pick=pick)
    expected = under(rule)
    assert expected == under(hfs.Rule("plain", pick=without_state)) != under("fifo")
    assert under(rule, heuristic="neh") == under(rule, heuristic="neh")
    assert under(rule) == expected

    def twice(context):
        assert context.evaluator.score([LISTED] * 5).cost.tolist() == [expected.makespan] * 5
        return LISTED

    under(rule, heuristic=twice)


@pytest.mark.parametrize("new_generator", [random.Random, np.random.default_rng])
def test_every_form_of_rule_may_draw_from_a_seeded_generator(new_generator):
    rng = new_generator(1)
    for rule in (
        hfs.Rule("a", pick=lambda queue, clock: queue.jobs[int(rng.random() * len(queue.jobs))]),
        hfs.Rule("b", index=lambda job: rng.random()),
        hfs.Rule("c", lambda shop: [[rng.random()] for _ in shop.jobs]),
    ):
        assert under(rule) == under(rule) != under("fifo")
        factory = shop_named("speeds setups skips 1")
        assert under(rule, factory, "neh") == under(rule, factory, "neh")


def test_it_passes_the_public_check():
    check_rule(hfs.Rule("in_turn", pick=InTurn()))


def test_a_change_between_runs_counts():
    rule = hfs.Rule("in_turn", pick=(pick := InTurn()))
    first = under(rule)
    assert pick.calls == 0
    pick.calls = 1
    assert under(rule) != first


def test_a_log_is_still_written_and_a_cache_still_kept():
    class Logging:
        def __init__(self):
            self.stages = []

        def __call__(self, queue, clock):
            self.stages.append(queue.stage)
            return queue.jobs[0]

    clocks, load = [], functools.cache(lambda: 0)
    rule = hfs.Rule("a", pick=lambda queue, clock: clocks.append(clock) or queue.jobs[load()])
    starts = under(rule).start
    assert clocks == [*sorted(starts[:, 1]), *sorted(starts[:, 2])]
    assert load.cache_info()[:2] == (23, 1)
    under(hfs.Rule("b", pick=(logging := Logging())))
    assert logging.stages == [1] * 12 + [2] * 12


def test_state_that_cannot_be_copied_is_reported(caplog):
    class Shared:
        rng = random.Random(0)

    rule = hfs.Rule("shared", pick=lambda queue, clock: Shared.rng.choice(queue.jobs.tolist()))
    under(rule, heuristic="neh")
    assert "the rule shared gives different schedules for one sequence" in caplog.text
    assert "evaluator" not in caplog.text


def test_a_pick_that_cannot_be_copied_still_runs():
    class Fussy:
        def __call__(self, queue, clock):
            return queue.jobs[0]

        def __setstate__(self, state):
            raise TypeError("there is only one of me")

    pick = Fussy()
    pick.size = 1
    assert under(hfs.Rule("fussy", pick=pick)) == under("fifo")
