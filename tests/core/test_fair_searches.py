"""Every search ends no worse than its start, and keeps a limit on evaluations or refuses it."""

import time

import pytest

import hfs_core as hfs
from hfs_core.decoding import watch
from hfs_core.toolkit import job_order, starting_schedule
from tests.shops import random_shop

SHOP = random_shop(10, 3)
LISTED = list(range(10))


def solve(heuristic, shop=SHOP, **settings):
    return hfs.solve(shop, heuristic, evaluator="numpy", **settings)


@hfs.heuristic(search=True)
def careless(context, start: str = hfs.parameter("neh", names_heuristic=True)):
    """It answers with the worst of the sequences that it tried."""
    first = starting_schedule(context, start).sequence
    tried = [first, *(context.rng.permutation(first) for _ in range(30))]
    return tried[context.evaluator.score(tried).cost.argmax()]


@pytest.mark.parametrize("reverse", [False, True])
def test_a_given_schedule_is_kept(reverse):
    given = solve("neh").schedule
    assert solve(careless, start=given, reverse=reverse).schedule == given


@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
def test_a_start_from_a_heuristic_is_kept(objective):
    result = solve(careless, objective=objective)
    assert result.schedule == solve("neh", objective=objective).schedule
    assert result.improvements[-1].cost == result.cost


def test_a_start_on_the_mirror_is_kept():
    assert solve(careless, reverse=True).schedule == solve("neh(reverse=true)").schedule


def test_a_start_from_an_order_is_kept():
    search = hfs.heuristic(lambda context: careless(context, "lpt"), search=True)
    assert solve(search).schedule == solve(lambda context: job_order(context, "lpt")).schedule


def test_the_best_of_several_starts_is_kept_but_not_one_of_another_shop():
    @hfs.heuristic(search=True)
    def several(context):
        context.solve("palmer"), context.solve("neh"), context.solve(lambda _: LISTED)
        context.mirror().solve("mch")
        return LISTED

    assert solve(several).schedule == solve("neh").schedule != solve(lambda _: LISTED).schedule


def test_a_search_inside_another_heuristic_keeps_its_start():
    assert solve(lambda context: context.solve(careless)).schedule == solve("neh").schedule


def test_a_start_is_judged_by_the_objective_of_the_run():
    """Short first ends the jobs at 1, 3 and 12. The makespan is the same in every order."""
    shop = hfs.Instance([[9], [2], [1]])
    given = solve(lambda _: [2, 1, 0], shop).schedule
    assert solve(careless, shop, start=given, objective="flow_time").cost == 16


def test_a_start_that_no_sequence_gives_is_kept(hfs, tmp_path):
    (tmp_path / "same.py").write_text(
        "from hfs_core import *\n@hookimpl\ndef hfs_heuristics():\n"
        "    return [heuristic(lambda context: context.start.sequence, name='same', search=True)]"
    )
    # A waits until B has overtaken it. In the order of arrival, the jobs would end at 10 and 11.
    (tmp_path / "shop.json").write_text('{"times": [[1, 9], [1, 1]], "machines": [1, 1]}')
    (tmp_path / "plan.csv").write_text(
        "job,stage,machine,start,end\nJ1,S1,1,0,1\nJ2,S1,1,1,2\nJ2,S2,1,2,3\nJ1,S2,1,3,12\n"
    )
    options = "-H", "same", "--objective", "flow_time", "--start", tmp_path / "plan.csv", "--json"
    done = hfs("--plugins-dir", tmp_path, "solve", tmp_path / "shop.json", *options)
    assert '"cost": 15' in done.stdout, done.stderr


def test_a_heuristic_that_is_no_search_keeps_its_own_answer():
    assert list(solve(lambda context: context.solve("neh") and LISTED).job_indices) == LISTED


def test_a_heuristic_may_say_that_it_cannot_count():
    blind = hfs.heuristic(lambda _: LISTED, name="blind", counts_evaluations=False)
    for heuristic in blind, lambda context: context.solve(blind):
        with pytest.raises(hfs.InputError, match="heuristic blind: it does not count evaluations"):
            solve(heuristic, time_limit="100 evaluations")
    assert list(solve(blind, time_limit="1 s cpu").job_indices) == LISTED


@pytest.mark.parametrize(
    "goes_on",
    [
        lambda context: not context.should_stop(),
        lambda context: context.spent < 1,
        lambda context: time.perf_counter() < context.deadline,
    ],
    ids=["should_stop", "spent", "deadline"],
)
def test_a_search_that_stops_counting_does_not_run_for_ever(goes_on, monkeypatch):
    monkeypatch.setattr(watch, "_SILENT_SECONDS", 0.02)

    @hfs.heuristic(search=True)
    def endless(context):
        context.evaluator.score([context.solve("neh").sequence])
        while goes_on(context):
            pass

    with pytest.raises(hfs.InputError, match=r"endless: it does not count.*count_evaluations"):
        solve(endless, time_limit="1000 evaluations")


@pytest.mark.parametrize("with_start", [False, True])
def test_a_search_that_gains_without_counting_does_not_win(with_start):
    good = solve("neh").schedule

    @hfs.heuristic(search=True)
    def secret(context, counts: int = 0):
        if with_start:
            context.solve(lambda inner: inner.evaluator.score([LISTED]) and LISTED)
        context.count_evaluations(counts)
        return good

    with pytest.raises(hfs.InputError, match="secret: it does not count"):
        solve(secret, time_limit="1000 evaluations")
    assert solve(secret, time_limit="1000 evaluations", counts=5).schedule == good
    assert solve(secret, time_limit=1).schedule == good


@pytest.mark.parametrize("name", ["ig", "ga"])
def test_our_searches_keep_each_kind_of_limit(name):
    """A batch has at most 64 candidates."""
    first, again = (solve(name, time_limit="500 evaluations") for _ in range(2))
    assert 500 <= first.evaluations == again.evaluations < 500 + 64
    assert first.schedule == again.schedule
    assert solve(name, time_limit="1 evaluations").evaluations < 1 + 2 * 64
    assert solve(name, time_limit="30 ms cpu").cpu_seconds >= 0.03
