"""The variants no_wait and blocking, against a plain simulation."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core
from hfs_core.testing import awkward_shops, check_evaluator, check_variant
from tests.shops import OBJECTIVES, RULES, dated_shops, dates, plain, random_shop

pytestmark = pytest.mark.parametrize("variant", ["no_wait", "blocking"])
SHOP = random_shop(9, 4, [2, 1, 3, 1], low=0, high=9)


def simulate(variant, times, machines, release, sequence):
    """``{(job, stage): (machine, start)}``. Each job tries one moment after another."""
    stays = [[[] for _ in range(count)] for count in machines]  # when jobs left each machine
    plan = {}

    def empty(stage, clock):
        left = [max(each, default=0) for each in stays[stage]]
        return sorted((-time, number) for number, time in enumerate(left) if time <= clock)

    for job in sequence:
        route = [stage for stage, time in enumerate(times[job]) if time]
        clock, starts = release[job], []
        while variant == "no_wait" and not all(
            empty(stage, clock + sum(times[job][:stage])) for stage in route
        ):
            clock += 1
        for stage in route:
            while not empty(stage, clock):
                clock += 1
            starts.append(clock)
            clock += times[job][stage]
        for stage, start, leave in zip(route, starts, [*starts[1:], clock], strict=False):
            machine = empty(stage, start)[0][1]
            stays[stage][machine].append(leave)
            plan[job, stage] = machine, start
    return plan


def scores_by_simulation(shop, sequence):
    (times, machines), (release, due, weights) = plain(shop), dates(shop)
    plan = simulate(shop.variant.name, times, machines, release, sequence)
    ends, last_ends = {job: release[job] for job in sequence}, {}
    for (job, stage), (machine, start) in plan.items():
        ends[job] = last_ends[stage, machine] = start + times[job][stage]
    late = {job: 0 if due[job] is None else max(0, ends[job] - due[job]) for job in sequence}
    costs = {
        "makespan": max(ends.values(), default=0),
        "flow_time": sum(weights[job] * (ends[job] - release[job]) for job in sequence),
        "tardiness": sum(weights[job] * late[job] for job in sequence),
        "late_jobs": sum(weights[job] for job in sequence if late[job]),
        "max_tardiness": max(late.values(), default=0),
    }
    idle = sum(last_ends.values()) - sum(sum(times[job]) for job in sequence)
    return costs["makespan"], idle, costs[shop.objective.name]


def evaluators(shop):
    found = hfs_core.plugins().evaluators
    return [found[name](shop) for name in ("numpy", f"numba_{shop.variant.name}")]


@given(dated_shops(jobs=8, ranges=[(1, 2), (0, 2), (0, 9), (1, 20)]), st.integers(0, 99))
def test_both_evaluators_agree_with_the_simulation(variant, shop, seed):
    shop, rng = shop.replace(variant=variant), np.random.default_rng(seed)
    whole = rng.random((18, shop.n_jobs)).argsort(axis=1)
    plan = simulate(variant, *plain(shop), dates(shop)[0], whole[0])
    for batch in whole, whole[:3, : rng.integers(shop.n_jobs)]:
        expected = [scores_by_simulation(shop, row) for row in batch.tolist()]
        for evaluator in evaluators(shop):
            scores = evaluator.score(batch)
            assert list(zip(*scores, scores.cost, strict=True)) == expected
    schedule = evaluator.schedule(whole[0])
    assert {key: (schedule.machine[key], schedule.start[key]) for key in plan} == plan
    assert hfs_core.check(shop, schedule) == []


def test_an_example_on_paper(variant):
    """B would reach stage 2 at 2, and A leaves it at 5. So B starts late, or stays on stage 1."""
    shop = hfs_core.Instance([[1, 4], [1, 1], [3, 1]], jobs=list("ABC"), variant=variant)
    schedule = evaluators(shop)[0].schedule([0, 1, 2])
    assert schedule.start.tolist() == [[0, 1], [4 if variant == "no_wait" else 1, 5], [5, 8]]
    blocked = [hfs_core.Span("blocked", job=1, stage=0, machine=0, start=2, end=5)]
    assert schedule.spans() == (blocked if variant == "blocking" else [])
    unconstrained = evaluators(shop)[0].__class__(shop.replace(variant=None)).schedule([0, 1, 2])
    lines = {
        "no_wait": f"wait: B waits for 3 before {shop.stages[1]}, from 2",
        "blocking": f"blocked: C starts on {shop.machine_names[0][0]}, which B blocks until 5",
    }
    assert lines[variant] in hfs_core.check(shop, unconstrained)


def breaks(variant, schedule):
    """Whether some job waits, or two jobs are on one machine in some tick."""
    places = []
    for job, times in enumerate(schedule.instance.times.tolist()):
        start, route = schedule.start[job], [stage for stage, time in enumerate(times) if time]
        for stage, following in itertools.zip_longest(route, route[1:]):
            end = start[stage] + times[stage]
            leave = end if following is None else start[following]
            if variant == "no_wait" and leave != end:
                return True
            places += [(stage, schedule.machine[job, stage], t) for t in range(start[stage], leave)]
    return variant == "blocking" and len(set(places)) < len(places)


@settings(max_examples=100)
@given(dated_shops(jobs=6, machines=(1, 1, 2, 3), ranges=[(0, 3), (1, 9)]))
def test_the_validator_refuses_just_the_plain_schedules_that_break_it(variant, shop):
    schedule = hfs_core.plugins().evaluators["numpy"](shop).schedule(range(shop.n_jobs))
    faults = hfs_core.check(shop.replace(variant=variant), schedule)
    assert bool(faults) == breaks(variant, schedule)


def test_the_public_checks(variant):
    check_variant(variant)
    shops = [shop.replace(variant=variant) for shop in awkward_shops(dated=True)]
    check_evaluator(f"numba_{variant}", [shop for shop in shops if shop.n_jobs < 9])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_rule_and_no_evaluator_changes_the_plan(variant, objective):
    shop = SHOP.replace(variant=variant, release=range(9), due=range(0, 45, 5), objective=objective)
    expected = hfs_core.solve(shop, "neh", evaluator="numpy").schedule
    for rule in RULES:
        assert hfs_core.solve(shop, "neh", rule=rule, evaluator="numba").schedule == expected


def test_an_objective_of_the_users_own(variant):
    spread = hfs_core.Objective("spread", lambda ends, jobs: -(ends * jobs.weights).std(axis=1))
    shop = SHOP.replace(variant=variant, weights=range(9), objective=spread)
    slow, fast = (each.score_insertions(range(1, 9), 0).cost for each in evaluators(shop))
    assert np.allclose(slow, fast)


@pytest.mark.parametrize("sequence", [[0, 0], [0, 9], [-1, 2], [*range(9), 3]])
def test_a_wrong_sequence_is_refused(variant, sequence):
    with pytest.raises(hfs_core.InputError, match="not a permutation"):
        evaluators(SHOP.replace(variant=variant))[1].score([sequence])


@pytest.mark.parametrize(("total", "on_lanes"), [(2**31 - 1, True), (2**31, False)])
def test_times_past_32_bits_go_to_the_engine(variant, total, on_lanes):
    shop = hfs_core.Instance([[10**9, 0], [10**9, total - 2 * 10**9]], variant=variant)
    evaluator = hfs_core.evaluator(shop)
    assert evaluator.name == (f"numba_{variant}" if on_lanes else "engine-numba")
    assert evaluator.score([[0, 1]]).makespan[0] == total


def test_only_no_wait_has_a_mirror(variant):
    shop = SHOP.replace(variant=variant)
    assert shop.has_mirror == (variant == "no_wait")
    if shop.has_mirror:
        assert not breaks(variant, hfs_core.solve(shop, "neh(reverse=true)").schedule)


def test_from_the_command_line_with_and_without_hfs_numba(variant, hfs, tmp_path):
    shop, plan = tmp_path / "shop.json", tmp_path / "plan.json"
    hfs_core.write(SHOP, shop)
    solve = "solve", shop, "-H", "neh", "--variant", variant
    assert "numba" in hfs(*solve, "--evaluator", "numba", "-o", plan).stdout
    assert hfs("check", shop, plan, "--variant", variant).exit_code == 0
    hfs_core.load_plugins(disabled=["hfs-numba"])
    assert hfs_core.solve(SHOP.replace(variant=variant), "neh").evaluator == "numpy"
