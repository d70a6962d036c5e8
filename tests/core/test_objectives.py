import json
import pickle
import re

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core import write
from hfs_core.decoding.evaluator import why_not
from hfs_core.testing import check_objective
from tests import simulation
from tests.shops import OBJECTIVES, RULES, dated_shops, dates, plain

# As listed: A ends at 4 + 3 = 7; B waits for it, and ends at 13; C enters at 20, and ends at 26.
SHOP = hfs.Instance(
    [[4, 3], [2, 6], [5, 1]], jobs="ABC", release=[0, 1, 20], due=[5, 13, None], weights=[3, 1, 2]
)
ON_PAPER = dict(zip(OBJECTIVES, [26, 21 + 12 + 12, 6, 3, 2], strict=True))
SPREAD = hfs.Objective("spread", lambda ends, jobs: abs(ends - jobs.release - 9) @ jobs.weights)


def as_listed(context):
    return range(context.instance.n_jobs)


def evaluators(shop, rule):
    rules = hfs.StageRules.of(shop, hfs.plugins().rules[rule])
    able = [each for each in hfs.plugins().evaluators.values() if not why_not(each, shop, rules)]
    return [each(shop, rules, 5) for each in able]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_costs_on_paper(objective):
    result = hfs.solve(SHOP, as_listed, objective=objective)
    assert (result.objective, result.cost) == (objective, ON_PAPER[objective])
    assert result.schedule.late_jobs() == {"A": 2}


@pytest.mark.parametrize(("objective", "cost"), [("tardiness", 0.225), ("late_jobs", 0.1)])
def test_decimal_dates_and_weights_are_exact(objective, cost):
    shop = SHOP.replace(due={"A": 4.75}, weights=[0.1, 1, 1], objective=objective)
    assert shop.ticks_per_unit == 100
    assert hfs.solve(shop, as_listed).cost == cost


@given(dated_shops(), st.sampled_from(RULES), st.integers(0, 99))
def test_every_evaluator_agrees_with_the_simulation(shop, rule, seed):
    rng = np.random.default_rng(seed)
    batch = rng.random((18, shop.n_jobs)).argsort(axis=1)[:, : rng.integers(1, shop.n_jobs + 1)]
    runs = [simulation.simulate(*plain(shop), row, rule, 5, shop.release) for row in batch]
    expected = {
        name: [simulation.cost(name, *pair, *dates(shop)) for pair in zip(runs, batch, strict=True)]
        for name in ("makespan", shop.objective.name)
    }
    for evaluator in evaluators(shop, rule):
        for rows in 1, 18:
            scores = evaluator.score(batch[:rows])
            assert scores.cost.tolist() == expected[shop.objective.name][:rows]
            assert scores.makespan.tolist() == expected["makespan"][:rows]


@given(dated_shops(ranges=[(0, 9), (1, 99)]))
def test_a_built_in_function_as_a_strangers_gives_the_same_costs(shop):
    copy = shop.replace(objective=hfs.Objective("copy", shop.objective.cost))
    batch = np.random.default_rng(0).random((5, shop.n_jobs)).argsort(axis=1)
    for rows in batch, batch[:, : (shop.n_jobs + 1) // 2]:
        expected = hfs.Context(shop).evaluator.score(rows).cost.tolist()
        for evaluator in evaluators(copy, "fifo"):
            assert evaluator.score(rows).cost.tolist() == expected


@given(dated_shops(jobs=4, stages=3, machines=(1, 1, 2, 3)))
def test_no_bound_is_above_the_optimum(shop):
    optimum = simulation.lowest_cost(shop.objective.name, *plain(shop), *dates(shop))
    assert hfs.Costing(shop).bound <= optimum


def test_the_flow_time_bound_is_exact_on_one_machine():
    """By time over weight: 3 × 2 + 2 × 5 + 1 × 9."""
    shop = hfs.Instance([[4], [2], [3]], weights=[1, 3, 2], objective="flow_time")
    assert hfs.Costing(shop).bound == 25


@given(dated_shops(jobs=7, stages=3), st.sampled_from(RULES))
def test_neh_compares_by_cost_and_then_by_makespan(shop, rule):
    def key(sequence):
        run = simulation.simulate(*plain(shop), sequence, rule, 0, shop.release)
        names = shop.objective.name, "makespan"
        return [simulation.cost(name, run, sequence, *dates(shop)) for name in names]

    best = []
    for job in sorted(range(shop.n_jobs), key=lambda job: -shop.times[job].sum()):
        best = min(([*best[:k], job, *best[k:]] for k in range(len(best) + 1)), key=key)
    result = hfs.solve(shop, "neh", rule=rule)
    assert (result.schedule.sequence.tolist(), result.cost) == (best, key(best)[0])


@given(dated_shops(), st.sampled_from([1, 8]))
def test_a_shop_comes_back_as_written(tmp_path, shop, divisor):
    due = [each and each / divisor for each in dates(shop)[1]]
    shop = shop.replace(due=due, weights=shop.weights / divisor, clock="h:mm", start="2027-01-04")
    hfs.write(shop, path := tmp_path / "shop.json")
    assert json.loads(path.read_text())["format_version"] == 2
    for copy in hfs.read(path), pickle.loads(pickle.dumps(shop)), attrs.evolve(shop):
        assert (copy, copy.objective) == (shop, shop.objective)


def test_the_validator_knows_release_times():
    early = hfs.solve(SHOP.replace(release=None), as_listed).schedule
    assert (
        hfs.check(SHOP, early)[0] == "before release: C at S1 starts at 6, before its release at 20"
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"weights": [1, -2, 1]}, "job B: the weight -2 is negative"),
        ({"release": [0, 0, -1]}, "job C: the release time -1 is negative"),
        ({"release": [0, 0]}, "2 release times for 3 jobs"),
        ({"due": [1, 2, 3, 4]}, "4 due times for 3 jobs"),
        ({"due": [1, "Friday", 3]}, "job B: the due time Friday is not a number"),
        ({"due": [None] * 3, "objective": "tardiness"}, "objective tardiness needs due times"),
        ({"objective": "tardyness"}, "Did you mean 'tardiness'"),
        ({"weights": [10**15] * 3, "release": [10**9] * 3, "objective": "flow_time"}, "too large"),
        ({"weights": [10**15] * 3, "due": [-(10**9)] * 3, "objective": "tardiness"}, "too large"),
        ({"wieghts": [1, 2, 3]}, "unknown key 'wieghts'. Did you mean 'weights'"),
        ({"variant": {"name": "lunar"}}, "unknown variant 'lunar'.*come from plugins"),
        ({"start": "2027-01-04T06:00"}, "a start needs a unit"),
    ],
)
def test_bad_input_is_exit_2_with_the_cause(hfs, tmp_path, changes, message):
    shop = {"format_version": 2, "jobs": list("ABC"), "machines": [1], "times": [[1], [2], [3]]}
    (path := tmp_path / "shop.json").write_text(json.dumps(shop | changes))
    done = hfs("solve", path, "-H", "neh")
    assert done.exit_code == 2
    assert re.search(message, done.stderr), done.stderr


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (lambda ends, jobs: ends.sum(), r"one cost for each candidate.*not \(\)"),
        (lambda ends, jobs: ends, "one cost for each candidate"),
        (lambda ends, jobs: ends.sum(axis=1) * np.nan, "gave the cost nan"),
        (lambda ends, jobs: abs(ends - jobs.due).sum(axis=1), "cost inf; a job with no due time"),
        (lambda ends, jobs: jobs.price, "objective mine failed: AttributeError"),
    ],
)
def test_a_faulty_objective_is_named(cost, message):
    with pytest.raises(hfs.PluginError, match=message):
        hfs.solve(SHOP, "neh", objective=hfs.Objective("mine", cost))


def test_the_public_check_passes_a_good_objective_and_finds_a_bad_one():
    check_objective(SPREAD)
    with pytest.raises(AssertionError, match="depends on the others"):
        check_objective(hfs.Objective("bad", lambda ends, jobs: (ends - ends.mean()).max(axis=1)))


def test_no_gap_is_claimed_without_a_bound():
    own = hfs.solve(SHOP, as_listed, objective=SPREAD)
    assert (own.cost, own.lower_bound, own.gap, own.optimal) == (6 + 3 + 6, None, None, False)
    late = hfs.solve(SHOP.replace(due=[13, 9, 99]), as_listed, objective="tardiness")
    assert (late.cost, late.lower_bound, late.gap, late.optimal) == (4, 0, None, False)


def test_the_commands_speak_of_the_objective(hfs, tmp_path):
    write(SHOP.replace(objective="late_jobs", due=[12, 9, 99]), shop := tmp_path / "shop.json")
    plan = tmp_path / "plan.json"
    said = hfs(
        "solve", shop, "--sequence", "as-listed", "--objective", "tardiness", "-o", plan
    ).stdout
    assert "Tardiness 4 (weighted; as-listed" in said and "Late, 1 of 3 jobs: B by 4" in said
    assert "optim" not in said
    assert "late jobs 1 (weighted)\nLate, 1 of 3" in hfs("check", shop, plan).stdout
    assert "flow time 45" in hfs("check", shop, plan, "--objective", "flow_time").stdout
    assert "Late jobs" in hfs("compare", shop, "-H", "neh").stdout
    assert "palmer aims at the makespan" in hfs("solve", shop, "-H", "palmer").stderr


@pytest.mark.parametrize("changes", [{"objective": "flow_time"}, {"release": [0, 1, 0]}])
def test_the_mirror_is_refused_where_it_is_another_problem(changes):
    with pytest.raises(hfs.InputError, match="has no mirror"):
        hfs.solve(SHOP.replace(release=None).replace(**changes), "neh(reverse=true)")
