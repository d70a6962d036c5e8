"""Every decoder against the tick-by-tick simulation, and against each other."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.testing import awkward_shops, check_evaluator, check_variant
from hfs_factory import Factory, earliest_completions, tables
from tests import factory_simulation as simulation
from tests.factories import as_instance, factories, tiny_factory
from tests.shops import OBJECTIVES, RULES, shops

EVALUATORS = ["numpy", "factory-numpy", "factory-numba"]
LAST_IN = hfs.Rule("last_in", pick=lambda queue, clock: queue.jobs[-1])
SQUARES = hfs.Objective("squares", lambda completion, jobs: completion**2 @ jobs.weights)


def evaluator(name, shop, rule="fifo"):
    rule = hfs.plugins().rules.get(rule, rule)
    return hfs.plugins().evaluators[name](shop, hfs.StageRules.of(shop, rule), 7)


def plan_of(schedule):
    arrays = np.stack([schedule.machine, schedule.start, schedule.end], axis=2)
    return {(j, s): tuple(arrays[j, s]) for j, s in np.argwhere(schedule.instance.times).tolist()}


def sequences(shop, count, length=None):
    return np.random.default_rng(0).random((count, shop.n_jobs)).argsort(axis=1)[:, :length]


def same(ours, theirs):
    return np.array_equal([*ours, ours.cost], [*theirs, theirs.cost])


def scaled(data, factor):
    """Every time of a tiny factory, times a factor."""
    if isinstance(data, dict):
        kept = ("family", "weights", "unbroken", "needs_job")
        return {k: v if k in kept else scaled(v, factor) for k, v in data.items()}
    return (
        [scaled(each, factor) for each in data]
        if isinstance(data, list)
        else data and data * factor
    )


@pytest.mark.usefixtures("each_decoder")
@given(factories(), st.sampled_from(["fifo", "spt", "pt_winq_at"]), st.integers(1, 6))
def test_every_evaluator_agrees_with_the_simulation(data, rule, length):
    shop, times = as_instance(data, "flow_time"), data["times"]
    priority = {
        "spt": lambda job, stage, arrival: times[job][stage],
        "pt_winq_at": lambda job, stage, arrival: times[job][stage] + arrival,
    }.get(rule)
    batch, expected = sequences(shop, 5, length), []
    for jobs in batch.tolist():
        plan = simulation.simulate(data, jobs, priority)
        ends = simulation.completions(data, plan, jobs)
        last_ends = {(stage, machine): end for (_, stage), (machine, _, end) in plan.items()}
        idle = sum(last_ends.values()) - shop.times[jobs].sum()
        expected.append([max(ends), idle, (ends - shop.release[jobs]) @ shop.weights[jobs]])
    whole = sequences(shop, 1)[0].tolist()
    for name in EVALUATORS:
        chosen = evaluator(name, shop, rule)
        for count in 1, 5:
            scores = chosen.score(batch[:count])
            assert np.transpose([*scores, scores.cost]).tolist() == expected[:count], name
        assert plan_of(chosen.schedule(whole)) == simulation.simulate(data, whole, priority), name


@pytest.mark.usefixtures("on_lanes")
@given(
    factories(60, 4, 6),
    st.sampled_from([*OBJECTIVES, SQUARES]),
    st.sampled_from(["fifo"] * 5 + RULES),
)
def test_many_blocks_of_lanes_agree_with_numpy(data, objective, rule):
    """Insertions and moves share their beginnings with the block before."""
    shop = as_instance(data, objective)
    ours, theirs = (evaluator(name, shop, rule) for name in ("factory-numba", "factory-numpy"))
    jobs = sequences(shop, 1)[0]
    for method, *request in [
        ("score_insertions", jobs[1:], jobs[0]),
        ("score_moves", jobs, jobs[:0:-1], jobs[:1].repeat(len(jobs) - 1)),
        ("score", sequences(shop, 3, shop.n_jobs // 2).repeat(17, axis=0)),
    ]:
        assert same(*(getattr(each, method)(*request) for each in (ours, theirs))), method


@given(shops(), st.sampled_from([*RULES, LAST_IN]), st.booleans())
def test_a_factory_with_no_features_is_the_plain_shop(plain, rule, released):
    plain = plain.replace(release=plain.times[::-1, 0] * released)
    shop, batch = plain.replace(variant="factory"), sequences(plain, 5)
    reference = evaluator("numpy", plain, rule)
    for name in EVALUATORS[: 1 if rule is LAST_IN else None]:
        ours = evaluator(name, shop, rule)
        assert same(ours.score(batch), reference.score(batch))
        assert plan_of(ours.schedule(batch[0])) == plan_of(reference.schedule(batch[0]))


@pytest.mark.parametrize("factor", [0.001, 2.5, 1000, 10**8])
def test_other_units_give_the_same_plan(factor):
    """The largest factor is past the lanes, and its horizon past any table of ticks."""
    for seed in range(8):
        data = tiny_factory(seed, 8, [2, 3, 1])
        shop = as_instance(data, "tardiness")
        other = as_instance(scaled(data, factor) | {"machines": data["machines"]}, "tardiness")
        expected = hfs.solve(shop, "neh").schedule
        for name in "numpy", "numba":
            found = hfs.solve(other, "neh", evaluator=name).schedule
            assert np.allclose(found.start / other.ticks_per_unit, expected.start * factor)


@pytest.mark.parametrize("calendar", [{}, {"period": 10, "open": [[0, 9]]}])
def test_a_candidate_that_outgrows_the_lanes_is_still_exact(calendar):
    """As listed there is no setup, so the lanes are sized for a short schedule."""
    between = np.tril(np.full((9, 9), 2**26), -1)
    stage = {"setups": {"family": list(range(9)), "between": between}, "calendar": calendar}
    shop = hfs.Instance([[3]] * 9, variant=Factory([stage]))
    ours, theirs = (evaluator(name, shop).score(sequences(shop, 20)) for name in EVALUATORS[::-2])
    assert same(ours, theirs)
    assert ours.makespan.max() > 2**27


@pytest.mark.parametrize("name", EVALUATORS[1:])
def test_the_public_checks_and_wrong_requests(name):
    examples = [as_instance(tiny_factory(seed, 5, [2, 1, 3])) for seed in range(2)]
    check_evaluator(name, [*examples, *(s.replace(variant="factory") for s in awkward_shops()[:6])])
    chosen = evaluator(name, examples[0])
    for wrong in [0, 0], [0, 5], [-1, 0]:
        with pytest.raises(hfs.InputError, match="not a permutation"):
            chosen.score([wrong] * 5)
        with pytest.raises(hfs.InputError, match="not a permutation"):
            chosen.score_insertions([2, 3, 4, wrong[1]], wrong[0] or wrong[1])
    assert chosen.score_insertions([], 1).makespan == earliest_completions(examples[0])[1]
    assert not chosen.score(np.zeros((0, 3), int)).makespan.size


def test_the_variant_passes_the_public_check():
    check_variant("factory")


@given(factories(4, 3, 2).filter(lambda data: len(data["times"]) * len(data["machines"]) <= 9))
def test_no_plan_beats_the_bound_or_passes_the_horizon(data):
    outcomes = np.array(simulation.every_outcome(data))
    for objective in OBJECTIVES:
        costing = hfs.Costing(as_instance(data, objective))
        assert costing.bound <= costing.of(outcomes).min(), objective
    assert outcomes.max() <= tables(costing.instance).horizon


@pytest.mark.parametrize(
    ("stage", "makespan"),
    [
        # 24 ticks of work at the rates 1 and 1/2
        ({"machines": [{}, {"times": [8] * 6}]}, 16),
        # Each machine does three jobs, with a setup before each.
        ({"setups": {"family": [0] * 6, "first": [2], "between": [[2]]}}, 18),
        ({"lags": [9] * 6}, 21),
        # The twelfth working tick is the third of the fourth period.
        ({"calendar": {"period": 10, "open": [[0, 3]]}}, 33),
        ({"calendar": {"closed": [[1, 21]]}}, 32),
        # Nothing fits before 3 or in the downtime, and then each machine has 12 ticks of work.
        ({"calendar": {"closed": [[3, 10]]}, "unbroken": True}, 22),
    ],
)
def test_each_feature_raises_the_bound(stage, makespan):
    """Six jobs of 4 ticks on two machines, and then one tick on a machine of their own."""
    for objective in OBJECTIVES:
        plain = hfs.Instance([[4, 1]] * 6, [2, 6], due=13, objective=objective)
        bound = hfs.Costing(plain.replace(variant=Factory([stage, {}]))).bound
        assert bound > hfs.Costing(plain).bound, objective
        assert objective != "makespan" or bound == makespan + 1


@given(factories())
def test_each_job_alone(data):
    jobs = range(len(data["times"]))
    alone = [simulation.completions(data, simulation.simulate(data, [j]), [j])[0] for j in jobs]
    assert earliest_completions(as_instance(data)).tolist() == alone
