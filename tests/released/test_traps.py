"""Where a plugin written for 0.1.0 could break. The plugins here use only what 0.1.0 had."""

import json
import pickle
from pathlib import Path

import attrs
import numpy as np
import pytest

import hfs_core
from hfs_core import Evaluator, Instance, Schedule, Scores, solve
from hfs_core.toolkit import insert_all, serve_in_order

PLAIN = Instance([[4, 3], [2, 6], [5, 1]])
DATED = PLAIN.replace(release=[9, 0, 3], due=[20, 9, 5])


def test_scores_are_still_a_pair():
    scores = Scores(np.array([5, 4]), np.array([1, 2]))
    with_cost = Scores(*scores, np.array([0, 7]))
    for each in scores, with_cost, pickle.loads(pickle.dumps(with_cost)):
        makespan, idle = each
        assert (makespan.tolist(), idle.tolist(), each._fields) == (
            [5, 4],
            [1, 2],
            ("makespan", "idle"),
        )
    assert (scores.best(), scores.at(1), scores.cost.tolist()) == (1, (4, 2), [5, 4])
    assert (with_cost.best(), with_cost.at(1), with_cost.ranking().tolist()) == (0, (7, 4), [0, 1])


def test_progress_is_still_a_pair():
    seen = []
    solve(DATED, lambda c: c.progress(0.5, 7) or [0, 1, 2], progress=seen.append)
    assert seen == [(0.5, 7)] and seen[0].cost == 7


OLD_EVALUATOR = """
from hfs_core import Evaluator, hookimpl

class Old(Evaluator):
    name, speed = "old", 1e9

    def __init__(self, instance, rules, seed, run):
        super().__init__(instance, rules, seed, run)
        assert not instance.features

    def score(self, sequences):
        raise NotImplementedError

@hookimpl
def hfs_evaluators():
    return [Old]
"""


@pytest.mark.parametrize(
    ("shop", "what"),
    [(DATED, "release times"), (PLAIN.replace(objective="flow_time"), "the objective flow_time")],
)
def test_an_old_evaluator_gets_only_plain_shops(hfs, tmp_path, shop, what):
    (tmp_path / "old.py").write_text(OLD_EVALUATOR)
    hfs_core.load_plugins(tmp_path)
    assert solve(PLAIN, lambda _: [0, 1, 2]).evaluator == "old"
    assert solve(shop, "neh").evaluator != "old"
    with pytest.raises(hfs_core.InputError, match=f"does not handle {what}"):
        solve(shop, "neh", evaluator="old")


def test_a_subclass_with_its_own_score_does_not_inherit_what_the_parent_handles():
    parent = hfs_core.plugins().evaluators["numpy"]
    assert parent.handles and not Evaluator.handles
    assert not type("Mine", (parent,), {"score": lambda *_: None}).handles


def test_a_heuristics_own_objective_and_time_limit_reach_it():
    seen = []

    def mine(context, objective="none", time_limit=0):
        seen.append((objective, time_limit, context.instance.objective.name, context.deadline))
        return [0, 1, 2]

    solve(PLAIN, mine, objective="my way")
    solve(PLAIN.replace(objective="flow_time"), mine)
    assert seen == [("my way", 0, "makespan", None), ("none", 0, "flow_time", None)]
    assert (
        hfs_core.resolve(mine, objective="x", time_limit=3).name
        == "mine(objective=x, time_limit=3)"
    )


def test_a_readers_own_objective_option_reaches_it(hfs, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from hfs_core import *\n"
        "read = lambda source, objective: Instance([[1]], jobs=[objective])\n"
        "@hookimpl\n"
        "def hfs_readers(): return [Reader('mine', lambda _: 99, read, options={'objective': ''})]"
    )
    done = hfs("--plugins-dir", tmp_path, "solve", tmp_path / "mine.py", "--objective", "odd")
    assert "Sequence: odd" in done.stdout


def test_a_schedule_built_for_the_plain_shop_is_refused_with_advice():
    def by_hand(context):
        shop, arrival, starts = context.instance, np.zeros(3, int), []
        for stage in range(2):
            starts.append(serve_in_order(shop, stage, np.arange(3), arrival)[0])
            arrival = starts[-1] + shop.times[:, stage]
        return Schedule(shop, np.array(starts).T, shop.times * 0)

    assert solve(PLAIN, by_hand, objective="flow_time").cost == 7 + 13 + 14
    with pytest.raises(
        hfs_core.PluginError, match=r"does not handle release times.*These do: .*neh"
    ):
        solve(DATED, by_hand)


def test_the_toolkit_gives_an_old_heuristic_the_objective():
    """Shortest first is the best order on one machine: 1 + 3 + 6."""
    shop = Instance([[3], [2], [1]], objective="flow_time")
    assert solve(shop, lambda context: insert_all(context.evaluator, [2, 1, 0])).cost == 10


def test_a_plain_shop_can_still_be_evolved_to_another_size():
    assert attrs.evolve(PLAIN, times=PLAIN.times[:2], jobs=None).release.tolist() == [0, 0]


@pytest.mark.parametrize("head", ['"format_version": 1, "due": [1]', '"due": "next week"'])
def test_a_file_whose_keys_were_ignored_is_still_read(tmp_path, caplog, head):
    (tmp_path / "old.json").write_text(f'{{{head}, "machines": [1], "times": [[5]]}}')
    assert hfs_core.read(tmp_path / "old.json") == Instance([[5]])
    assert "does not use these keys: due" in caplog.text


@pytest.mark.parametrize(
    ("release", "kind", "making", "wanted"),
    [
        ("0.1.0", "heuristics", "Heuristic(id, n)", ["edd", "ig", "ga"]),
        ("0.1.0", "rules", "Rule(n)", ["edd", "cr"]),
        ("0.2.0", "objectives", "Objective(n, id)", ["energy"]),
        ("0.2.0", "variants", "type(n, (Variant,), {'name': n})", ["max_wait"]),
    ],
)
def test_no_plugin_of_ours_takes_a_name_that_was_free_in_the_release(
    hfs, tmp_path, release, kind, making, wanted
):
    lines = (Path(__file__).parent / f"surface-{release}.txt").read_text("utf-8").splitlines()
    old, label = {json.loads(line)[0] for line in lines}, kind.replace("heuristics", "heuristic")
    names = {*wanted, *(n for n in getattr(hfs_core.plugins(), kind) if f"{label} {n}" not in old)}
    (tmp_path / "zz.py").write_text(
        f"from hfs_core import *\n@hookimpl\ndef hfs_{kind}(): return [{making} for n in {names}]"
    )
    found = hfs_core.load_plugins(tmp_path)
    assert found.problems == []
    assert {found.provider(kind, name) for name in names} == {"zz.py"}
