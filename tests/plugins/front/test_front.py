import itertools
import json

import numpy as np
import pytest
from click.testing import CliRunner

import hfs_core as hfs
from hfs_cli import main
from hfs_front import front, hypervolume

THREE = ["makespan", "flow_time", "tardiness"]


def shop_of(seed, jobs=5):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 30, (jobs, 3))
    return hfs.Instance(times, due=rng.integers(20, 110, jobs), weights=rng.integers(1, 9, jobs))


def plain_costs(shop, order):
    ends, done = [0] * shop.n_stages, {}
    for job in order:
        for stage in range(shop.n_stages):
            ends[stage] = max(ends[max(stage - 1, 0) : stage + 1]) + int(shop.times[job, stage])
        done[job] = ends[-1]
    return {
        "makespan": ends[-1],
        "flow_time": sum(shop.weights[j] * end for j, end in done.items()),
        "tardiness": sum(shop.weights[j] * max(end - shop.due[j], 0) for j, end in done.items()),
    }


def every_order(shop, names):
    orders = itertools.permutations(range(shop.n_jobs))
    return {order: [plain_costs(shop, order)[name] for name in names] for order in orders}


def unbeaten(points):
    points = set(map(tuple, points))
    return sorted(
        p for p in points if not any(q != p and np.all(np.less_equal(q, p)) for q in points)
    )


def exact_for(shop):
    """A heuristic that tries every order, by the goals that it is given."""
    costs = {
        order: plain_costs(shop, order) for order in itertools.permutations(range(shop.n_jobs))
    }

    def exact(context):
        goals = context.instance.objective.goals
        return min(
            costs,
            key=lambda order: [
                max(goal.enough, sum(w * costs[order][part.name] for w, part in goal.terms))
                for goal in goals
            ],
        )

    return exact


@pytest.mark.parametrize("names", [THREE[:2], THREE[::-2], THREE])
@pytest.mark.parametrize("seed", range(4))
def test_an_exact_method_finds_the_whole_front(seed, names):
    shop = shop_of(seed)
    found = front(shop, names, exact_for(shop), points=120, evaluator="numpy")
    assert found.points == unbeaten(every_order(shop, names).values())
    assert [tuple(each.costs.values()) for each in found] == found.points
    assert [each.cost for each in found] == [point[0] for point in found.points]


def test_few_points_keep_the_ends():
    shop = shop_of(2)
    whole = unbeaten(every_order(shop, THREE[:2]).values())
    found = front(shop, "makespan,flow_time", exact_for(shop), points=3, evaluator="numpy").points
    assert len(whole) > len(found) == 3
    assert (found[0], found[-1]) == (whole[0], whole[-1])


def test_a_sum_is_one_objective():
    shop = shop_of(1)
    names = "makespan,sum(flow_time=0.5, tardiness=2)"
    every = [(a, b / 2 + 2 * c) for a, b, c in every_order(shop, THREE).values()]
    assert front(shop, names, exact_for(shop), evaluator="numpy").points == unbeaten(every)


@pytest.mark.parametrize("heuristic", ["neh", "palmer", "ig", "ig(start=palmer)", "ga"])
def test_no_plan_is_beaten_and_the_limit_is_for_all(heuristic, monkeypatch):
    runs = []
    monkeypatch.setattr(
        "hfs_front.search.solve", lambda *a, **k: runs.append(hfs.solve(*a, **k)) or runs[-1]
    )
    found = front(shop_of(2, 6), THREE[:2], heuristic, 0, "600 evaluations", 4, evaluator="numpy")
    assert found.points == unbeaten([each.costs[name] for name in THREE[:2]] for each in runs)
    assert all(not hfs.check(found.instance, each.schedule) for each in found)
    assert sum(each.evaluations for each in runs[:-1]) < 600
    assert found.evaluations == sum(each.evaluations for each in runs)


def test_ctrl_c_gives_the_front_so_far(caplog):
    shop, calls = shop_of(2), itertools.count()
    exact = exact_for(shop)

    def interrupted(context):
        if next(calls) == 2:
            raise KeyboardInterrupt
        return exact(context)

    found = front(shop, THREE[:2], interrupted, evaluator="numpy")
    assert (len(found), found.cut_short) == (2, "interrupt")
    assert "front so far" in caplog.text
    assert len(front(shop, THREE[:2], exact, evaluator="numpy", progress=lambda _: True)) == 1


@pytest.mark.parametrize(
    ("points", "reference", "volume"),
    [
        ([(1, 3), (2, 1)], (4, 4), 3 + 6 - 2),
        ([(1, 3), (2, 1), (2, 1), (3, 3), (0, 4), (9, 0)], (4, 4), 7),
        ([(0, 1, 1), (1, 0, 1), (1, 1, 0)], (2, 2, 2), 3 * 2 - 3 + 1),
        ([(-0.5,), (2,)], (3,), 3.5),
        ([], (1, 1), 0),
    ],
)
def test_hypervolume_on_paper(points, reference, volume):
    assert hypervolume(points, reference) == volume


@pytest.mark.parametrize("size", [2, 3, 4])
def test_hypervolume_counts_the_cells(size):
    points = np.random.default_rng(size).integers(0, 7, (9, size))
    cells = itertools.product(range(6), repeat=size)
    assert hypervolume(points, [6] * size) == sum((points <= c).all(axis=1).any() for c in cells)


@pytest.mark.parametrize("points", [[(1, 2, 3)], [(1, 2), (1,)], [(1, np.nan)], [1, 2], None])
def test_hypervolume_refuses(points):
    with pytest.raises(hfs.InputError):
        hypervolume(points, (4, 4))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hfs.write(shop_of(2), "shop.json")
    common = ["front", "shop.json", "-H", "neh", "--evaluator", "numpy"]
    return lambda text: CliRunner().invoke(main, [*common, *text.split()])


def test_the_command_writes_plans_that_pass_the_check(run, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/plan-40.json").write_text("mine")
    done = run("--objective makespan,flow_time --constraint blocking -o out --as json,csv --json")
    results = json.loads(done.stdout)
    shop = hfs.read("shop.json", objective="makespan,flow_time", constraints=["blocking"])
    assert len(results) > 1
    for number, result in enumerate(results, 1):
        for suffix in ("json", "csv"):
            assert hfs.read_schedule(f"out/plan-0{number}.{suffix}", shop).costs == result["costs"]
    assert "Flow time" in (tmp_path / "out/front.svg").read_text()
    assert "plan-40.json" in done.stderr
    assert (tmp_path / "out/plan-40.json").read_text() == "mine"


def test_the_table_has_each_plan(run):
    found = front(shop_of(2), THREE, "neh", evaluator="numpy")
    rows = [line.split() for line in run(f"--objective {','.join(THREE)}").stdout.splitlines()]
    assert all([*map(str, (n, *point))] in rows for n, point in enumerate(found.points, 1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "two or more objectives"),
        ("--objective makespan,energy", "power is missing"),
        ("--objective max(makespan,5),flow_time", "its own limits"),
        ("--objective makespan,flow_time --points 1", "2 or more points"),
        ("--objective makespan,flow_time --time-limit -1", "time limit"),
        ("--objective makespan,flow_time --as html", "-o FOLDER"),
        ("--objective makespan,flow_time -o out --as doc", "nothing installed writes 'doc'"),
        ("--objective makespan,flow_time -o shop.json", "holds the shop"),
    ],
)
def test_the_command_refuses(run, arguments, message):
    done = run(arguments)
    assert (done.exit_code, message in done.stderr) == (2, True), done.output
