import functools
from typing import Literal

import numpy as np
import pytest

import hfs_bench
import hfs_core as hfs
from hfs_core import InputError, parameter
from hfs_tune import tune
from hfs_tune.space import Space, free_parameters

QUICK = {"evaluator": "numpy", "workers": 0, "report": False}
SHOPS = [hfs.Instance([[5 + k], [9]], name=f"shop{k}", objective="flow_time") for k in range(18)]


def late(context, delay):
    """A plan of one machine that begins so late. Its flow time rises by twice the delay."""
    first = context.instance.times[0, 0]
    return hfs.Schedule(context.instance, [[delay], [delay + first]], [[0], [0]])


def bowl(context, x: int = parameter(20, minimum=0, maximum=100), side: Literal["a", "b"] = "a"):
    """The best setting is x=70, side=b."""
    return late(context, abs(x - 70) + 10 * (side == "a"))


def space_of(heuristic, vary=None):
    return str(Space(hfs.resolve(heuristic), free_parameters(heuristic), vary))


def test_it_finds_the_known_best_and_tests_it_on_other_shops(tmp_path):
    found = tune(SHOPS, bowl, tmp_path, budget=400, **QUICK)
    best = found.candidates.iloc[0]
    assert best.heuristic == found.winner.name
    assert best.parameter_side == "b" and abs(best.parameter_x - 70) <= 3
    assert found.candidates.shops.sum() <= 400
    assert found.candidates.shops.min() == 4, "a clearly worse candidate leaves at the first look"
    assert set(found.test.results.instance) == {f"shop{k}" for k in range(2, 18, 3)}
    # On paper: the jobs end at 60 + 5 + k and 9 later, so the cost is 139 + 2k. The mean k is 9.5.
    text = " ".join(found.findings)
    assert "the default's 158.00. It wins 6, ties 0 and loses 0. It is significantly better" in text
    assert hfs.solve(SHOPS[0], found.winner).cost == 19 + 2 * abs(best.parameter_x - 70)


def test_a_winner_that_only_fits_its_training_shops_is_exposed(tmp_path):
    def fitted(context, trick: bool = False):
        is_training = context.instance.times[0, 0] < 12
        return late(context, 5 if not trick else 0 if is_training else 9)

    found = tune(SHOPS[:7], fitted, tmp_path, test=SHOPS[7:], **QUICK)
    assert found.winner.name == "fitted(trick=true)"
    assert "wins 0, ties 0 and loses 11. It is significantly worse" in " ".join(found.findings)
    assert found.findings[0] == "Raced 2 candidates in 14 runs on 7 shops."


def test_it_resumes_to_the_same_end_without_repeating_a_run(tmp_path):
    log, gate = str(tmp_path / "log"), str(tmp_path / "gate")

    def logged(context, x: int = parameter(20, minimum=0, maximum=100)):
        import os

        if context.instance.name != "warm-up":
            if not os.path.exists(gate) and os.path.exists(log) and os.path.getsize(log) > 1500:  # noqa: PTH110, PTH202
                raise KeyboardInterrupt
            with open(log, "a") as file:  # noqa: PTH123
                print(f"{context.instance.name}/{x}", file=file)
        return late(context, abs(x - 70))

    def runs():
        found = set((tmp_path / "log").read_text().split())
        (tmp_path / "log").unlink()
        return found

    with pytest.raises(KeyboardInterrupt):
        tune(SHOPS, logged, tmp_path / "stopped", budget=150, **QUICK)
    before = runs()
    (tmp_path / "gate").touch()
    resumed = tune(SHOPS, logged, tmp_path / "stopped", budget=150, **QUICK)
    after = runs()
    whole = tune(SHOPS, logged, tmp_path / "whole", budget=150, **QUICK)
    assert resumed.candidates.equals(whole.candidates)
    # Only the run that was interrupted may be in both.
    assert before | after == runs() and len(before & after) <= 1 < len(before)


def test_workers_run_candidates_that_they_did_not_start_with(tmp_path):
    shops = hfs_bench.generate(jobs=8, stages=3, count=6)
    options = QUICK | {"budget": 80, "vary": {"c": None, "rule": "fifo,spt"}, "repeats": 2}
    alone = tune(shops, "jbh2(d=1)", tmp_path / "a", **options)
    assert len(alone.candidates) > 3 and alone.candidates.shops.sum() <= 40
    assert all("d=1" in name for name in alone.candidates.heuristic)
    shared = tune(shops, "jbh2(d=1)", tmp_path / "b", **options | {"workers": 1})
    assert shared.candidates.equals(alone.candidates)


def test_failing_candidates_lose_and_are_named(tmp_path):
    def fragile(context, x: int = parameter(5, minimum=0, maximum=9)):
        assert x >= 3, "too small"
        return late(context, x)

    found = tune(SHOPS[:6], fragile, tmp_path, **QUICK)
    assert found.winner.name == "fragile(x=3)" and "too small" in found.findings[1]
    with pytest.raises(hfs.HfsError, match=r"fragile\(x=1\) failed on shop0.*too small"):
        tune(SHOPS[:6], functools.partial(fragile, x=1), tmp_path, vary={"rule": "spt"}, **QUICK)


def test_costs_of_zero_are_measured_on_one_scale(tmp_path):
    """The default is on time in all shops but one, and no delay is best."""
    shops = [s.replace(due=90 if k else 0, objective="tardiness") for k, s in enumerate(SHOPS[:6])]

    def waits(context, x: int = parameter(5, minimum=0, maximum=9)):
        return late(context, x)

    found = tune(shops, waits, tmp_path, **QUICK)
    assert found.winner.name == "waits(x=0)"
    assert found.candidates.gap[0] == pytest.approx(-100 * 10 / 29)


def test_the_command(hfs, tmp_path):
    hfs_bench.generate(jobs=6, stages=2, count=6, out=tmp_path / "shops")
    options = "--objective", "flow_time", "--evaluator", "numpy", "--workers", 0, "--out", tmp_path
    done = hfs("tune", tmp_path / "shops", "-H", "palmer", "--vary", "rule=fifo", *options)
    assert (
        "Raced 1 candidate in" in done.stdout and "None is better than the default" in done.stdout
    )
    assert (tmp_path / "candidates.csv").read_text() == "heuristic,shops,gap\npalmer,4,0.0\n"


def test_ranges_come_from_the_declaration():
    def own(
        context,
        share: float = parameter(0.7, minimum=0, maximum=1),
        size: int = parameter(64, minimum=20, maximum=100_000),
        shift: float = -2.0,
        count=8,
        zero: float = 0.0,
        half: int = parameter("n/2"),
        workers: int = parameter(1, minimum=1, maximum=4),
        note: str = "",
        mode: Literal[1, 2] = 1,
    ): ...

    assert space_of(own) == (
        "count from 2 to 32; mode 1 or 2; share from 0 to 1; shift from -8 to -0.5; "
        "size from 20 to 256"
    )
    assert space_of("ig(d=3)") == "iterations from 5 to 80; tau from 0.1 to 1.6"
    given = {"D": "2:6", "tau": "0.01:2:log", "start": "neh, mch(x=1, rule=spt)"}
    expected = "d from 2 to 6; tau from 0.01 to 2; start neh or mch(x=1, rule=spt)"
    assert space_of("ig", given) == expected


def test_values_are_rounded_but_stay_in_their_range():
    space = Space(hfs.resolve("jbh2"), {"c", "d"}, {"c": "1000.12341:1000.2", "d": "1e-6:1:log"})
    assert space.rounded({"c": 1000.123411, "d": 0.000123456}) == {"c": 1000.12341, "d": 0.000123}


@pytest.mark.parametrize(
    ("heuristic", "options", "message"),
    [
        ("palmer", {}, "no free parameter"),
        ("ig", {"vary": {"start": None}}, "declares no range for start"),
        ("ig(d=3)", {"vary": {"d": "1:5"}}, "cannot both vary and be set"),
        ("ig", {"vary": {"dd": "1:5"}}, "dd"),
        ("ig", {"vary": {"d": "0:5"}}, "d must be at least 1"),
        ("ig", {"vary": {"d": "5:1"}}, "LOW below HIGH"),
        ("ig", {"vary": {"tau": "0:1:log"}}, "LOW above 0"),
        ("ig", {"vary": {"tau": "a:b"}}, "cannot read the range"),
        ("ig", {"vary": {"start": "neh,nehh"}}, "nehh"),
        ("ig", {"vary": {"d": ""}}, "no value"),
        ("ig", {"budget": 23}, "need 24 on the 12 training shops"),
        ("ig", {"repeats": 0}, "repeats must"),
        ("ig", {"test": SHOPS[0].replace(name="twin")}, "twin is the training shop shop0"),
        ("ig", {"instances": SHOPS[:4]}, "at least 4 shops to train on, and there are 3"),
        ("ig", {"time_limit": [1, 2]}, "one time limit"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, heuristic, options, message):
    with pytest.raises(InputError, match=message):
        tune(**{"instances": SHOPS, "heuristic": heuristic, "out": tmp_path / "out"} | options)
    assert not (tmp_path / "out").exists()


def test_a_runner_gives_what_solve_gives(tmp_path):
    shops, specs = hfs_bench.generate(jobs=7, stages=3, count=3), ["neh(rule=random)", "palmer"]
    with hfs_bench.Runner(shops, tmp_path, seeds=[4, 5], **QUICK) as runner:
        costs = runner.costs(specs, [2, 0])
    expected = [
        [[hfs.solve(shops[k], spec, seed, None, "numpy").cost for seed in (4, 5)] for k in (2, 0)]
        for spec in specs
    ]
    np.testing.assert_equal(costs, expected)
