"""The public checks must be able to fail."""

import time

import attrs
import numpy as np
import pytest

import hfs_core as hfs
from hfs_core import testing
from tests import simulation
from tests.shops import plain


def unseeded(context):
    return np.random.default_rng().permutation(context.instance.n_jobs)


def needs_two_stages(context):
    return np.argsort(context.instance.times[:, 1])


def peeks_at_the_evaluator(context):
    return np.arange(context.instance.n_jobs)[:: 1 if context.evaluator.name == "numpy" else -1]


def meddles(context):
    object.__setattr__(context.instance, "clock", "h:mm")
    return range(context.instance.n_jobs)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (unseeded, "same seed gave two schedules"),
        (needs_two_stages, "'one stage'.*IndexError"),
        (peeks_at_the_evaluator, "differs on the reference evaluator"),
        (meddles, "changed the instance"),
    ],
)
def test_a_faulty_heuristic_fails(function, message):
    with pytest.raises(AssertionError, match=message):
        testing.check_heuristic(function)


def test_a_heuristic_that_ignores_the_deadline_fails(monkeypatch):
    def late(context):
        while context.deadline and time.perf_counter() < context.deadline + 0.3:
            pass
        return range(context.instance.n_jobs)

    monkeypatch.setattr(testing, "_GRACE_SECONDS", 0.01)
    with pytest.raises(AssertionError, match="should_stop"):
        testing.check_heuristic(late)


def test_a_rule_that_is_not_repeatable_fails():
    def unseeded(shop):
        return np.random.default_rng().random(shop.times.shape)

    with pytest.raises(AssertionError, match="the reference gives"):
        testing.check_rule(hfs.Rule("unseeded", unseeded))


class Simulated(hfs.Evaluator):
    """A whole evaluator in one method."""

    name = "simulated"

    def score(self, sequences):
        rules = [rule.name for rule in self.rules.rules[1:]]
        rows = [simulation.score(*plain(self.instance), s, rules, self.seed) for s in sequences]
        return hfs.Scores(*np.array(rows).reshape(-1, 2).T)


def test_one_method_makes_an_evaluator_and_a_wrong_one_fails():
    class NoIdle(Simulated):
        def score(self, sequences):
            scores = super().score(sequences)
            return scores._replace(idle=scores.idle * 0)

    testing.check_evaluator(Simulated)
    with pytest.raises(AssertionError, match="idle times"):
        testing.check_evaluator(NoIdle)


@attrs.frozen
class Warmup(hfs.Constraint):
    """Nothing starts before a time."""

    name = "warmup"
    until: int = 3

    def tables(self, instance):
        return instance.to_ticks(self.until)

    @staticmethod
    def earliest_start(until, op):
        return until

    def violations(self, schedule):
        starts = schedule.start[schedule.machine >= 0]
        return ["too early"] * int((starts < self.tables(schedule.instance)).any())


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"violations": lambda *_: ["always"]}, "infeasible schedule"),
        ({"violations": lambda *_: []}, "accepts every plain schedule"),
        ({"to_data": lambda _: {"until": 4}}, "saved data decodes otherwise"),
        ({"lower_bound": lambda *_: 10**15}, "bound is too high"),
        ({"mirror": lambda self, _: self}, "mirror is wrong"),
        ({"earliest_start": staticmethod(lambda until, op: eval("until"))}, "cannot compile"),
    ],
)
def test_a_faulty_constraint_fails(members, message):
    with pytest.raises(AssertionError, match=message):
        testing.check_constraint(type("Faulty", (Warmup,), members))


def test_a_heuristic_is_checked_on_the_shops_that_are_given():
    def plain_schedule(context):
        shop = context.instance.replace(constraints=())
        return attrs.evolve(hfs.solve(shop, "dispatch").schedule, instance=context.instance)

    shop = hfs.Instance([[1, 2], [3, 4]])
    testing.check_heuristic(plain_schedule, shops=[shop])
    with pytest.raises(AssertionError, match="too early"):
        testing.check_heuristic(plain_schedule, shops=[shop.with_constraints(Warmup())])
