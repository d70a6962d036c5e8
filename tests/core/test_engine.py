"""Random sets of constraints: the compiled engine, the lanes and plain Python must agree."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.engine import EngineEvaluator, EnginePlan, Run
from hfs_core.toolkit import AFTER, BEFORE, NO_PLAN, OTHERS_MACHINE, SWAP
from tests.constrained import COMPILED_SETS, FACTORY, constrained_shops, random_moves

OBJECTIVES = st.sampled_from(["makespan", "flow_time", "tardiness"])
SEEDS = st.integers(0, 10**6)


def sequences(shop, seed, count=5):
    return np.random.default_rng(seed).random((count, shop.n_jobs)).argsort(axis=1)


def numbers(scores):
    """Above `NO_PLAN`, a score only hints at how far the candidate got."""
    return [np.minimum(each, NO_PLAN).tolist() for each in (*scores, scores.cost)]


def plan_of(kind, schedule):
    plan = kind(schedule.instance, Run())
    plan.take_schedule(schedule)
    return plan


@settings(max_examples=100)
@given(constrained_shops(), SEEDS, st.sampled_from(["fifo", "spt", "random"]))
def test_the_validator_accepts_what_the_engine_decodes(shop, seed, rule):
    """The scores come from a batch, in which each sequence takes over the last one's start."""
    evaluator = EngineEvaluator(shop, hfs.StageRules.of(shop, hfs.plugins().rules[rule]), seed)
    batch = sequences(shop, seed, 3)
    batch[1, : shop.n_jobs // 2] = batch[0, : shop.n_jobs // 2]
    batch[1, shop.n_jobs // 2 :] = batch[0, shop.n_jobs // 2 :][::-1]
    for sequence, makespan in zip(batch, evaluator.score(batch).makespan, strict=True):
        alone = EngineEvaluator(shop, evaluator.rules, seed)
        if makespan >= NO_PLAN:
            with pytest.raises(hfs.NoPlanError):
                alone.schedule(sequence)
            continue
        schedule = alone.schedule(sequence)
        assert hfs.check(shop, schedule) == []
        assert schedule.makespan_ticks == makespan >= (hfs.Costing(shop).bound or 0)


@settings(max_examples=60)
@given(constrained_shops(), SEEDS)
def test_a_move_gives_what_it_scored_and_a_feasible_plan(shop, seed):
    rng, evaluator = np.random.default_rng(seed), EngineEvaluator(shop)
    if evaluator.score([sequence := rng.permutation(shop.n_jobs)]).makespan[0] >= NO_PLAN:
        return
    plan = plan_of(EnginePlan, evaluator.schedule(sequence))
    assert hfs.check(shop, plan.schedule()) == []
    for _ in range(4):
        moves = random_moves(shop, rng, 4)
        makespans = plan.score(moves).makespan
        if makespans[chosen := rng.integers(4)] < NO_PLAN:
            plan.apply(moves.at(chosen))
            assert hfs.check(shop, plan.schedule()) == []
            assert plan.schedule().makespan_ticks == makespans[chosen]


@pytest.mark.parametrize("names", COMPILED_SETS, ids="+".join)
@settings(max_examples=25)
@given(data=st.data(), seed=SEEDS, objective=OBJECTIVES)
def test_every_evaluator_agrees_with_plain_python(names, data, seed, objective):
    shop = data.draw(constrained_shops(names)).replace(objective=objective)
    rule = hfs.plugins().rules[data.draw(st.sampled_from(["fifo", "fifo", "lpt", "random", "atc"]))]
    rules, batch = hfs.StageRules.of(shop, rule), sequences(shop, seed)
    reference = EngineEvaluator(shop, rules, seed)
    kinds = [
        each
        for each in hfs.plugins().evaluators.values()
        if "constraints" in each.handles and not each.refusal(shop, rules)
    ]
    assert "engine-numba" in [each.name for each in kinds]
    for kind in kinds:
        evaluator = kind(shop, rules, seed)
        for rows in batch, batch[:, : shop.n_jobs // 2]:
            assert numbers(evaluator.score(rows)) == numbers(reference.score(rows)), kind.name
        if reference.score(batch[:1]).makespan[0] < NO_PLAN:
            assert evaluator.schedule(batch[0]) == reference.schedule(batch[0]), kind.name


@pytest.mark.parametrize(
    "names", [(), ("lines",), (*FACTORY, "lines"), *COMPILED_SETS], ids="+".join
)
@settings(max_examples=25)
@given(data=st.data(), seed=SEEDS, objective=OBJECTIVES)
def test_every_kind_of_plan_agrees_with_plain_python(names, data, seed, objective):
    shop = data.draw(constrained_shops(names)).replace(objective=objective)
    rng, evaluator = np.random.default_rng(seed), EngineEvaluator(shop)
    if evaluator.score([sequence := rng.permutation(shop.n_jobs)]).makespan[0] >= NO_PLAN:
        return
    kinds = [each for each in hfs.plugins().plans.values() if not each.refusal(shop)]
    assert len(kinds) > 1
    reference, *others = (plan_of(each, evaluator.schedule(sequence)) for each in kinds)
    assert type(reference) is EnginePlan
    for _ in range(3):
        moves = random_moves(shop, rng, 20)
        scores = reference.score(moves)
        for plan in others:
            assert numbers(plan.score(moves)) == numbers(scores), plan.name
        if scores.makespan[chosen := rng.integers(20)] < NO_PLAN:
            for plan in reference, *others:
                plan.apply(moves.at(chosen))
                assert plan.schedule().start.tolist() == reference.schedule().start.tolist()
                assert hfs.check(shop, plan.schedule()) == [], plan.name
                # Machines that are alike may have changed their numbers.
                if plan.schedule() == reference.schedule():
                    assert plan.critical_path() == reference.critical_path(), plan.name


def moved(move):
    shop = hfs.Instance([[1, 1], [2, 2], [3, 3], [4, 4]])
    plan = plan_of(EnginePlan, EngineEvaluator(shop).schedule([0, 1, 2, 3]))
    plan.apply(move)
    return plan.order.tolist()


def test_what_each_kind_of_move_does():
    assert moved(hfs.Moves(BEFORE, 3, 1)) == [[0, 3, 1, 2]] * 2
    assert moved(hfs.Moves(AFTER, 0, 2, 1, 1)) == [[0, 1, 2, 3], [1, 2, 0, 3]]
    assert moved(hfs.Moves(SWAP, 0, 3, 0, 0, OTHERS_MACHINE)) == [[3, 1, 2, 0], [0, 1, 2, 3]]
    assert moved(hfs.Moves(AFTER, 3, 1)) == [[0, 1, 2, 3]] * 2
