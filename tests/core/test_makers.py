import json

import pytest
from click.testing import CliRunner

import hfs_core as hfs
from hfs_cli import main

PLUGIN = """
import hfs_core as hfs

@hfs.with_parameters
def signed(sign: float = hfs.parameter(1, minimum=-1), unused: bool = False):
    return hfs.Rule("signed", lambda shop: sign * shop.times)

@hfs.with_parameters
def power_sum(power: int = 1):
    return hfs.Objective("power_sum", lambda completion, jobs: (completion**power).sum(axis=1))

hfs_rules = hfs.hookimpl(lambda: [signed])
hfs_objectives = hfs.hookimpl(lambda: [power_sum])
"""
SHOP = hfs.Instance([[1, 9], [1, 2], [1, 5], [1, 3]], [1, 1])


@pytest.fixture(autouse=True, scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("makers")
    (folder / "mine.py").write_text(PLUGIN)
    hfs.load_plugins(folder, ["hfs-numba"])
    yield
    hfs.load_plugins()


@pytest.mark.parametrize(
    ("rule", "ends"), [("signed", [10, 12, 20, 15]), ("signed(-1)", [10, 20, 15, 18])]
)
def test_a_rule_gets_its_values(rule, ends):
    assert hfs.evaluator(SHOP, rule).schedule(range(4)).completion.tolist() == ends


def test_an_objective_gets_its_values_and_keeps_them_in_a_file(tmp_path):
    hfs.write(SHOP.replace(objective="Power_Sum(2)"), tmp_path / "shop.json")
    shop = hfs.read(tmp_path / "shop.json")
    assert shop.objective.name == "power_sum(power=2)"
    assert hfs.evaluator(shop).schedule(range(4)).cost == 10**2 + 12**2 + 17**2 + 20**2


def test_one_meaning_has_one_spelling():
    assert hfs.resolve("neh(rule=signed(sign=1.0))").name == "neh(rule=signed)"
    resolved = hfs.resolve("neh(rule=[SIGNED(-1.0, unused=no)])")
    assert resolved.name == "neh(rule=[signed(sign=-1)])"
    assert resolved == hfs.resolve(resolved.name)
    assert resolved.rules == ("signed",)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("signed(sing=1)", "signed: .*sing.*sign"),
        ("signed(-2)", "sign must be at least -1"),
        ("signed(n/2)", "sign must be a number, not"),
        ("signed(1, no, 3)", r"it takes signed\(sign=1, unused=false\)"),
        ("signed(1, sign=1)", "given twice"),
        ("spt(1)", "spt takes no parameters"),
    ],
)
def test_a_wrong_value_is_named(rule, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.resolve("neh", rule=rule)


def test_the_flags_give_a_rule_and_a_machine_rule(tmp_path):
    """With no heuristic named, one that takes a rule runs."""
    hfs.write(SHOP, path := tmp_path / "shop.json")
    flags = "--rule", "formula('-time')", "--machine-rule", "earliest_free", "--json"
    done = CliRunner().invoke(main, ["solve", str(path), "--sequence", "as-listed", *flags])
    result = json.loads(done.stdout)
    assert result["heuristic"] == "as-listed(rule=formula(index=-time), machine_rule=earliest_free)"
    assert [each["end"] for each in result["operations"] if each["job"] == "J2"] == [2, 20]
    done = CliRunner().invoke(main, ["solve", str(path), "--time-limit", "0", *flags])
    assert "rule=formula" in json.loads(done.stdout)["heuristic"]
