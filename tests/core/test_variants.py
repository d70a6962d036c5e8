"""The variant hook, on the manual's example and on variants with one fault each."""

import dataclasses

import numpy as np
import pytest

import hfs_core
from hfs_core.testing import check_variant

PLAIN = hfs_core.Instance([[1, 5], [1, 5], [1, 5]])


@dataclasses.dataclass(frozen=True)
class Quick(hfs_core.Variant):
    """Every operation takes one tick, whatever its time."""

    name = "quick"

    def decode(self, instance, sequence, rules, seed):
        start = np.zeros_like(instance.times)
        start[sequence] = np.add.outer(np.arange(len(sequence)), np.arange(instance.n_stages))
        return start + instance.release.max(), start * 0

    def ends(self, instance, start, machine):
        return start + 1


def test_the_third_job_enters_when_the_buffer_has_room(extras):
    """The second job waits until 6. So the third arrives then, and enters at 5."""
    shop = PLAIN.replace(variant="buffer(k=1)")
    assert hfs_core.solve(shop, lambda _: [0, 1, 2]).schedule.start[:, 0].tolist() == [0, 1, 5]
    assert hfs_core.check(shop, hfs_core.solve(PLAIN, "neh").schedule) == [
        "full buffer: before S2 at 3"
    ]
    hfs_core.write(shop, extras / "shop.json")
    assert hfs_core.read(extras / "shop.json") == shop != PLAIN.replace(variant="buffer(k=2)")


def test_check_applies_the_variant_also_to_finer_times(extras, hfs):
    hfs_core.write(PLAIN, extras / "shop.json")
    hfs_core.write(hfs_core.solve(PLAIN, "neh"), extras / "plan.json")
    command = "--plugins-dir", extras, "check", extras / "shop.json", extras / "plan.json"
    assert hfs(*command, "--variant", "buffer(k=2)").exit_code == 0
    assert "full buffer" in hfs(*command, "--variant", "buffer").stdout
    assert "unknown key 'size'" in hfs(*command, "--variant", "buffer(size=2)").stderr
    late = [
        each._replace(start=each.start + 0.5, end=each.end + 0.5)
        for each in hfs_core.solve(PLAIN, "neh").schedule.operations()
    ]
    faults = hfs_core.check(PLAIN.replace(variant="buffer"), hfs_core.Timetable(late))
    assert faults == ["full buffer: before S2 at 3.5"]


@pytest.mark.parametrize(
    ("changes", "cpsat_refuses"),
    [
        ({}, None),
        ({"objective": "tardiness"}, None),
        ({"variant": "buffer"}, "buffer"),
        ({"objective": "on_time"}, "on_time"),
    ],
)
def test_every_heuristic_is_feasible_or_names_what_it_cannot_do(extras, changes, cpsat_refuses):
    shop = hfs_core.testing.awkward_shops(dated=True)[3].replace(**changes)
    refusals = {"famlbm": "two stages only", "cpsat": cpsat_refuses}
    for name in hfs_core.plugins().heuristics:
        if cause := refusals.get(name):
            with pytest.raises(hfs_core.InputError, match=cause):
                hfs_core.solve(shop, name, time_limit=0.05)
        else:
            result = hfs_core.solve(shop, name, time_limit=0.05)
            assert hfs_core.check(shop, result.schedule) == [], name


def test_a_variant_that_shortens_operations_loses_the_plain_bound():
    result = hfs_core.solve(PLAIN.replace(variant=Quick()), "neh")
    assert (result.makespan, result.lower_bound, result.gap) == (4, 0, None)


def test_a_variant_that_only_holds_data_runs_as_a_plain_shop():
    @dataclasses.dataclass
    class Prices(hfs_core.Variant):
        name = "prices"
        price: list

    dearest = hfs_core.Objective(
        "dearest", lambda ends, jobs: ends @ np.array(jobs.instance.variant.price)[jobs.index]
    )
    shop = PLAIN.replace(variant=Prices([1, 3, 2]))
    assert hfs_core.solve(shop, "neh").evaluator == hfs_core.solve(PLAIN, "neh").evaluator
    assert hfs_core.solve(shop, "neh", objective=dearest).sequence == ["J2", "J3", "J1"]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, None),
        ({"decode": lambda self, shop, *_: (shop.times * 0,) * 2}, "infeasible.*(order|overlap)"),
        ({"decode": lambda *_: ([0], [0])}, "variant quick failed.*two tables"),
        ({"ends": lambda self, shop, start, machine: start + 0.5}, "whole ticks"),
        ({"violations": lambda *_: ["always"]}, "infeasible.*always"),
        ({"lower_bound": lambda *_: 10**6}, "bound is too high"),
        ({"never_shorter": True}, "bound is too high"),
        ({"to_data": lambda _: {"lost": 1}}, "unknown key 'lost'"),
    ],
)
def test_the_public_check_finds_each_fault(members, message):
    variant = type("Faulty", (Quick,), members)()
    if message is None:
        return check_variant(variant)
    with pytest.raises(AssertionError, match=message):
        check_variant(variant)


@pytest.mark.parametrize("kind", ["objective", "plan-objective", "variant", "constraint", "search"])
def test_a_new_plugin_passes_its_own_tests(hfs, tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    assert ("-H my_idea" if kind == "search" else f"--{kind.split('-')[-1]} my_idea") in hfs(
        "new-plugin", "my-idea", "--kind", kind
    ).stdout
    hfs_core.load_plugins("hfs-my-idea")
    exec((tmp_path / "hfs-my-idea" / "test_hfs_my_idea.py").read_text(), names := {})
    tests = [test for name, test in names.items() if name.startswith("test_")]
    assert len(tests) == 2
    for test in tests:
        test()
