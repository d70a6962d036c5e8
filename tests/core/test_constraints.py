"""A shop's constraints are kept, combined, or refused with the reason. None is lost in silence."""

import time

import pytest

from hfs_core import InputError, solve
from hfs_factory import Factory
from hfs_numba import NumbaEvaluator
from hfs_numba.kernels import shop_arrays, stages_array
from tests.factories import as_instance, tiny_factory
from tests.shops import random_shop

PLAIN = random_shop(10, 4, 2)
FACTORY = as_instance(tiny_factory(3, 12, [2, 3, 1], ("machines", "setups")), "tardiness")


@pytest.mark.parametrize(
    "shop", [PLAIN.replace(variant="no_wait"), PLAIN.with_constraints("blocking"), FACTORY]
)
def test_the_plain_kernels_refuse_another_shop(shop):
    assert stages_array(shop) is None
    for make in shop_arrays, NumbaEvaluator:
        with pytest.raises(InputError, match=r"hfs\.evaluator"):
            make(shop)


def test_another_variant_keeps_the_factory():
    shop = FACTORY.replace(variant="no_wait")
    assert shop == FACTORY.with_constraints("no_wait")
    assert [each.name for each in shop.all_constraints] == ["machine_times", "setups", "no_wait"]


def test_a_variant_with_its_own_decode_runs_alone_and_says_why(extras):
    with pytest.raises(InputError, match=r"buffer cannot be combined with the constraint crews"):
        PLAIN.replace(variant="buffer").with_constraints("crews(size=2)")


def test_a_subclass_that_changes_nothing_gets_the_same_plan():
    subclass = type("Mine", (Factory,), {"name": "mine"})
    mine = FACTORY.replace(variant=None).replace(variant=subclass(**FACTORY.variant.to_data()))
    ours, theirs = (solve(shop, "anneal(effort=0.2)").schedule for shop in (FACTORY, mine))
    assert ours.start.tolist() == theirs.start.tolist()


@pytest.mark.parametrize(
    "shop",
    [
        random_shop(30, 8),
        FACTORY.replace(objective="flow_time"),
        *map(PLAIN.with_constraints, ["blocking", "max_wait(after=5)"]),
    ],
    ids=["plain", "factory", "lists", "engine"],
)
def test_anneal_keeps_a_limit_on_evaluations_and_repeats_itself(shop):
    first, again = (solve(shop, "anneal", time_limit="20000 evaluations") for _ in range(2))
    assert 15_000 < first.evaluations == again.evaluations < 22_000
    assert first.schedule == again.schedule


def test_anneal_does_not_count_a_pause_against_a_limit_in_cpu_time():
    paused = []

    def pause(progress):
        if progress.cost and not paused:
            paused.append(time.sleep(0.4))

    result = solve(random_shop(30, 8), "anneal", time_limit="0.2 s cpu", progress=pause)
    assert paused and result.cpu_seconds > 0.15


@pytest.mark.parametrize(
    ("path", "constraint"), [("factory/order-book", "blocking"), ("records/setups", "no_wait")]
)
def test_the_default_search_plans_a_factory_with_one_more_rule(
    hfs, data, tmp_path, path, constraint
):
    shop = min((data / path).glob("*.txt"), default=data / path)
    solved = hfs("solve", shop, "--constraint", constraint, "--time-limit", 0.2, "--json")
    (tmp_path / "plan.json").write_text(solved.stdout)
    assert '"anneal"' in solved.stdout
    assert hfs("check", shop, tmp_path / "plan.json", "--constraint", constraint).exit_code == 0
