"""Shops and schedules that the tests of the page and of the pictures share."""

import numpy as np

import hfs_core
from hfs_core import Instance, Result, Schedule

MARKUP = [
    "=1+1",
    "<b>Desk</b>",
    "</script>",
    "<!--<script>",
    "[red]Chair",
    "$5 $bench",
    r"$\frac{a$",
    "007",
    "@Cabinet",
    "+Table",
    "{{ 7 * 7 }}",
    "A &amp; \"B\" 'c'",
    "two  spaces",
]
LONG = ["Étagère à chaussures en chêne massif, très grand modèle", "红木书柜大号", "办公桌"]
CONTROL = {"a\tb\nc": r"a\tb\nc", "bell\x07\x00": r"bell\x07\x00", "\u202eflip": r"\u202eflip"}
STAGES = ["<i>Cut</i>", "$x$", "切割", 'Paint "A"']
TYPED = [*MARKUP, *LONG, *CONTROL]
SHOWN = [*MARKUP, *LONG, *CONTROL.values()]


def result_of(schedule):
    assert hfs_core.check(schedule.instance, schedule) == []
    bound = schedule.instance.to_units(schedule.instance.lower_bound_ticks)
    return Result(
        schedule=schedule,
        heuristic="by-hand",
        evaluator="numpy",
        seed=0,
        lower_bound=bound,
        seconds=0,
        cpu_seconds=0,
    )


def as_listed(shop):
    return hfs_core.solve(shop, lambda context: list(range(shop.n_jobs)), evaluator="numpy")


def random_shop(jobs, stages, machines=3, /, **more):
    return as_listed(
        Instance(np.random.default_rng(0).integers(1, 99, (jobs, stages)), machines, **more)
    )


def awkward_names():
    title = "</title><u>Shop</u> $a$"
    return random_shop(len(TYPED), 4, [2, 1, 3, 2], jobs=TYPED, stages=STAGES, name=title)


def workshop():
    """Small enough to check by hand. Stool skips Paint; the critical path is starred.

    Cut 1    Desk* 0-20     Stool 20-60
    Cut 2    Étagère 0-30
    Paint 1                 Desk* 20-70   Étagère* 70-90
    Pack 1                  Stool 60-70   Desk 70-80      Étagère* 90-100
    """
    shop = Instance(
        [[20, 50, 10], [30, 20, 10], [40, 0, 10]],
        [2, 1, 1],
        jobs=["Desk", "Étagère", "Stool"],
        stages=["Cut", "Paint", "Pack"],
        name="Workshop",
    )
    start, machine = [[0, 20, 70], [0, 70, 90], [20, 0, 60]], [[0, 0, 0], [1, 0, 0], [0, 0, 0]]
    return result_of(Schedule(shop, start, machine))


EDGE_CASES = {
    "one job": lambda: as_listed(Instance([[5]])),
    "no work": lambda: as_listed(Instance([[0, 0], [0, 0]], [2, 1])),
    "a stage and a job without work": lambda: as_listed(Instance([[1.25, 0], [0, 0]], 2)),
    "unused machines": lambda: random_shop(3, 2, 1000),
    "huge and tiny times": lambda: as_listed(Instance([[10**14, 1], [1, 10**14]])),
    "a huge name": lambda: random_shop(2, 1, jobs=["W" * 5000, "x"], stages=["M " * 900]),
}

# Pairs of texts whose boxes overlap in the browser. A box includes the gap between lines.
OVERLAPS = """selector => {
    const boxes = [...document.querySelectorAll(selector)]
        .filter(node => node.textContent)
        .map(node => [node.textContent, node.getBoundingClientRect()]);
    const meet = (a, b) =>
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    return boxes.flatMap(([text, a], i) =>
        boxes.slice(0, i).filter(([, b]) => meet(a, b)).map(([other]) => [text, other]));
}"""
