import signal
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.toolkit import insert_all
from tests import simulation
from tests.shops import plain, random_shop, shops

SHOP = random_shop(12, 4, 2)


@pytest.mark.parametrize(
    ("spec", "canonical"),
    [
        (" NEH ( Rule = SPT ) ", "neh(rule=spt)"),
        ("neh(rule=fifo, order=LPT, reverse=no)", "neh"),
        ("mch", "mch(x=4)"),
        ("MCH(12, memory=LAST, restarts=0)", "mch(x=12, restarts=0, memory=last)"),
        ("wt1(N / M, rule=[spt,fifo,lpt])", "wt1(x=n/m, rule=[spt, fifo, lpt])"),
        ("jbh1(.1, 1.250)", "jbh1"),
        ("jbh2(d=1)", "jbh2(d=1)"),
        ("neh(order=MCH(2), reverse=True)", "neh(order=mch(x=2), reverse=true)"),
        ("neh(order='jbh2(rule=fifo)', rule=spt)", "neh(order=jbh2(rule=fifo), rule=spt)"),
        ("dispatch(rule=fifo)", "dispatch(rule=fifo)"),
    ],
)
def test_the_canonical_spelling_names_the_same_run(spec, canonical):
    result, again = hfs.solve(SHOP, spec), hfs.solve(SHOP, canonical)
    assert (result.heuristic, again.heuristic) == (canonical, canonical)
    assert result.schedule == again.schedule


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("nhe", "unknown heuristic 'nhe'. Did you mean 'neh'"),
        ("mch(restart=1)", "unknown parameter 'restart'. Did you mean 'restarts'"),
        ("neh(rule=stp)", "unknown rule 'stp'. Did you mean 'spt'"),
        ("neh(order=palmr)", "Did you mean 'palmer'"),
        ("neh(rule=[spt])", "3 for this shop, not 1"),
        ("mch(x=1.5)", "x must be a whole number"),
        ("mch(x=-1)", "x must be at least 0"),
        ("mch(x=n/0)", "divides by zero"),
        ("mch(1, x=2)", "x is given twice"),
        ("mch(memory=some)", "memory must be all or last"),
        ("jbh1(a=nan)", "a must be a number"),
        ("palmer(1)", "too many values"),
        ("bh(rule=spt)", "cannot honour a rule"),
        ("neh(", "ends too early"),
        ("neh)", "unexpected"),
        ("", "ends too early"),
        ("neh(order=" * 99, "nested too deeply"),
        ("__import__('os').getcwd()", "cannot read"),
    ],
)
def test_a_wrong_spec_is_refused_with_the_cause(spec, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.solve(SHOP, spec)


@given(
    st.lists(st.sampled_from([*"()[],='\" /n1", "mch", "x", "rule", "order", "spt"]), max_size=9)
)
def test_any_spec_is_refused_or_has_a_stable_spelling(tokens):
    try:
        name = hfs.resolve("mch(" + "".join(tokens) + ")").name
    except hfs.InputError:
        return
    assert hfs.resolve(name).name == name


def test_parameters_reach_a_function_that_was_never_installed():
    seen = []

    def mine(context, weight=1, size: int = hfs.parameter("n/100", minimum=1), label="", cuts=()):
        seen.append((weight, size, label, cuts))
        return range(context.instance.n_jobs)

    result = hfs.solve(SHOP, mine, weight=0.5, label="A, b", cuts=[1, 2])
    hfs.solve(SHOP, mine, size="2*n/m")
    assert seen == [(0.5, 1, "A, b", [1, 2]), (1, 6, "", ())]
    assert result.heuristic == 'mine(weight=0.5, label="A, b", cuts=[1, 2])'


def everything_at_once(context):
    return hfs.Schedule(context.instance, SHOP.times * 0, SHOP.times * 0)


def another_shop(context):
    return hfs.solve(hfs.Instance(SHOP.times // 2, 2), "dispatch").schedule


def false_bound(context):
    context.report_bound(10**9)
    return range(12)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda _: range(11), "11 is missing"),
        (lambda _: [0] * 12, "0 is repeated"),
        (lambda _: range(1, 13), "12 is not in 0..11"),
        (lambda _: np.arange(12.0), "list of job indices"),
        (lambda _: None, "not None"),
        (lambda _: [[1], [2, 3]], "wrong answer"),
        (lambda _: 1 / 0, r"ZeroDivisionError.*test_solving.py, line \d+"),
        (lambda _: exit(), "SystemExit"),
        (lambda context: context.instance.times.fill(0), "read-only"),
        (everything_at_once, "infeasible schedule"),
        (another_shop, "another shop"),
        (false_bound, "lower bound above its own makespan"),
    ],
)
def test_the_core_takes_no_plugins_word(function, message):
    with pytest.raises(hfs.PluginError, match=f"heuristic faulty .*{message}"):
        hfs.solve(SHOP, hfs.heuristic(function, name="faulty"))


@pytest.mark.parametrize(
    "rule",
    [
        hfs.Rule("bad", lambda shop: shop.times.T),
        hfs.Rule("bad", lambda shop: shop.times * np.nan),
        hfs.Rule("bad", lambda shop: shop.no_such_thing),
        hfs.Rule("bad", pick=lambda queue, clock: 99),
        hfs.Rule("bad", pick=lambda queue, clock: 1 / 0),
    ],
)
def test_a_faulty_rule_is_named(rule):
    with pytest.raises(hfs.PluginError, match=r"^rule bad"):
        hfs.solve(SHOP, "neh", rule=rule)


def test_an_evaluator_that_was_named_but_cannot_run_says_why():
    rule = hfs.Rule("first", pick=lambda queue, clock: queue.jobs[0])
    assert hfs.solve(SHOP, "neh").evaluator == "numba"
    assert hfs.solve(SHOP, "neh", rule=rule).evaluator == "numpy"
    with pytest.raises(hfs.InputError, match="first is Python code"):
        hfs.solve(SHOP, "neh", evaluator="numba", rule=rule)


@pytest.mark.parametrize("spec", ["neh", "bneh", "mch", "fmch", "wt2(n)", "jbh2", "dispatch"])
def test_a_time_limit_still_gives_a_whole_schedule(spec):
    result = hfs.solve(SHOP, spec, time_limit=0)
    assert result.cut_short == "time limit"
    assert not hfs.check(SHOP, result.schedule)
    assert hfs.solve(SHOP, spec, time_limit=600).cut_short is None


def test_ctrl_c_keeps_the_jobs_inserted_so_far():
    def interrupt_midway(progress):
        if progress.fraction > 0.1:
            signal.raise_signal(signal.SIGINT)

    def in_order(context):
        return insert_all(context.evaluator, range(12))

    result = hfs.solve(SHOP, in_order, progress=interrupt_midway)
    assert result.cut_short == "interrupt"
    assert result.schedule.sequence[-4:].tolist() == [8, 9, 10, 11]
    assert result.schedule.sequence[:8].tolist() != list(range(8))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_that_a_heuristic_ignores_is_not_lost(presses):
    def deaf(context):
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        return range(12)

    with pytest.raises(KeyboardInterrupt):
        hfs.solve(SHOP, deaf)


@pytest.mark.parametrize("spec", ["wt1(3)", "mch(order=neh)", "jbh2"])
def test_progress_never_goes_back_and_can_stop_the_run(spec):
    seen = []
    hfs.solve(SHOP, spec, progress=seen.append)
    fractions = [round(each.fraction, 9) for each in seen]
    assert fractions == sorted(fractions)
    assert 0.7 < fractions[-1] <= 1
    assert hfs.solve(SHOP, spec, progress=lambda _: True).cut_short == "callback"


def test_time_off_the_clock_moves_the_deadline():
    def loading(context):
        before = context.deadline
        with context.off_clock():
            time.sleep(0.05)
        assert context.deadline >= before + 0.05
        return range(12)

    hfs.solve(SHOP, loading, time_limit=1)


@given(shops())
def test_reverse_solves_the_mirror(shop):
    result = hfs.solve(shop, lambda _: range(shop.n_jobs), rule="spt", reverse=True)
    assert result.makespan == simulation.score(*plain(shop.mirror()), range(shop.n_jobs), "spt")[0]
    assert result.instance is shop


def test_dispatch_is_the_best_of_its_orders_under_every_rule():
    p = SHOP.times
    keys = [-p.sum(axis=1), p.sum(axis=1), p[:, 0], -p[:, -1], range(12)]
    orders = [sorted(range(12), key=key.__getitem__) for key in keys]
    by_rule = {
        rule: min(simulation.score(*plain(SHOP), order, rule)[0] for order in orders)
        for rule in ("fifo", "spt", "lpt", "pt_winq_at", "random")
    }
    assert hfs.solve(SHOP, "dispatch").makespan == min(by_rule.values())
    assert hfs.solve(SHOP, "dispatch(rule=lpt)").makespan == by_rule["lpt"]


@pytest.mark.parametrize(
    "setting", [{"seed": -1}, {"seed": 1.5}, {"time_limit": -1}, {"time_limit": float("nan")}]
)
def test_a_wrong_setting_is_refused(setting):
    with pytest.raises(hfs.InputError, match="must be"):
        hfs.solve(SHOP, "neh", **setting)
