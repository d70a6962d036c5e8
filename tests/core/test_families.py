"""A variant's evaluator answers to the name of its family."""

import pytest

import hfs_core

HEAD = """
import hfs_core as hfs
from hfs_core.builtin.numpy_evaluator import NumpyEvaluator

class Fast(NumpyEvaluator):
    name, speed, handles = "fast", 1e6, ()

hfs_evaluators = hfs.hookimpl(lambda: [Fast])
"""
MEMBER = """
import hfs_core as hfs
from hfs_core.builtin.numpy_evaluator import NumpyEvaluator

class Fussy(hfs.Variant):
    name = "fussy"

    def violations(self, schedule):
        return []

class FastFussy(NumpyEvaluator):
    name, family, speed, handles = "fast-fussy", "fast", 1e6, ("fussy",)

    @classmethod
    def refusal(cls, instance, rules):
        if not instance.variant:
            return "the shop is not fussy"
        return "it takes only FIFO" if any(rules.kinds) else None

hfs_evaluators = hfs.hookimpl(lambda: [FastFussy])
hfs_variants = hfs.hookimpl(lambda: [Fussy])
"""


@pytest.fixture
def shop(tmp_path, hfs):
    (tmp_path / "head.py").write_text(HEAD)
    (tmp_path / "member.py").write_text(MEMBER)
    hfs_core.load_plugins(tmp_path)
    return hfs_core.Instance([[1, 2], [2, 1]], variant="fussy")


@pytest.mark.parametrize("name", ["fast", "fast-fussy"])
def test_the_member_takes_the_shop_and_the_head_takes_its_plain_mirror(shop, name):
    used = []

    def both_ways(context):
        used.extend([context.evaluator.name, context.mirror().evaluator.name])
        return [0, 1]

    assert hfs_core.solve(shop, both_ways, evaluator=name).evaluator == "fast"
    assert used == ["fast-fussy", "fast"]


def test_a_refusal_comes_from_the_member_that_knows_the_variant(shop):
    with pytest.raises(hfs_core.InputError, match=r"fast-fussy evaluator .* only FIFO"):
        hfs_core.solve(shop, "dispatch", evaluator="fast", rule="spt")


def test_a_member_is_switched_off_with_its_head(shop, tmp_path):
    hfs_core.load_plugins(tmp_path, disabled=["head"])
    assert "fast-fussy" not in hfs_core.plugins().evaluators
    assert hfs_core.solve(shop, "dispatch").evaluator != "fast"
