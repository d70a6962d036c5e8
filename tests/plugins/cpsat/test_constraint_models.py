"""The hook for constraints, and shops for which the start finds no plan."""

import csv
import itertools
import subprocess
import sys

import attrs
import numpy as np
import pytest

import hfs_core as hfs
from hfs_cpsat import ConstraintModel
from hfs_factory import Factory
from hfs_max_wait import MaxWait
from tests.shops import random_shop

pytest.importorskip("ortools")

TIMES = [[3, 1, 4], [1, 5, 2], [2, 6, 5], [3, 5, 1]]


def cpsat(shop, **settings):
    return hfs.solve(shop, "cpsat", evaluator="numpy", **settings)


@pytest.fixture
def give(monkeypatch):
    """Adds a model to those of the plugins."""
    models = hfs.plugins().gather("hfs_cpsat_models", ConstraintModel)
    gather = hfs.plugins().gather
    monkeypatch.setattr(
        hfs.plugins(),
        "gather",
        lambda hook, kind: models if "models" in hook else gather(hook, kind),
    )
    return models.append


def test_importing_the_plugin_loads_neither_the_solver_nor_another_plugin():
    program = "import sys, hfs_cpsat; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {e for e in loaded if e.startswith(("hfs_", "ortools"))} == {"hfs_core", "hfs_cpsat"}


@pytest.mark.parametrize("name", ["max_wait", "buffers", "crews", "lines", "batches"])
def test_it_proves_the_reference_makespans(name, data):
    with (data / "plants" / "reference.csv").open() as file:
        best = {row["instance"]: int(row["upper_bound"]) for row in csv.DictReader(file)}
    result = cpsat(hfs.read(data / "plants" / f"{name}-8x3.json"), time_limit=200)
    assert result.lower_bound == result.makespan == best[f"{name}-8x3"]


class SameWait(MaxWait):
    pass


class OtherTiming(MaxWait):
    @staticmethod
    def latest_start(limits, op):
        return hfs.NEVER


class OtherCheck(MaxWait):
    def violations(self, schedule):
        return ()


class OtherFactory(Factory):
    def violations(self, schedule):
        return ()


@attrs.frozen
class NeverAfter(hfs.Constraint):
    """On a machine of the first stage, J2 may not directly follow J1."""

    name = "never_after"

    @staticmethod
    def earliest_start(tables, op):
        return hfs.NEVER if (op.stage, op.previous_job, op.job) == (0, 0, 1) else 0


@attrs.frozen
class Pinned(hfs.Constraint):
    name = "pinned"

    def fixed(self, instance):
        return np.array([[50], [0], [0]]), np.array([[1], [-1], [-1]])


def test_a_subclass_that_changes_nothing_has_the_model_of_its_base():
    ours, theirs = (cpsat(hfs.Instance(TIMES, constraints=[e(0)])) for e in (MaxWait, SameWait))
    assert theirs.optimal
    assert theirs.makespan == ours.makespan > cpsat(hfs.Instance(TIMES)).makespan


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (OtherTiming(1), "constraint max_wait, since OtherTiming changes the timing or the"),
        (OtherCheck(1), "constraint max_wait, since OtherCheck changes the timing or the"),
        (NeverAfter(), "constraint never_after, since no plugin gives one"),
        (OtherFactory(), "variant factory"),
    ],
)
def test_a_rule_with_no_model_is_refused(rule, reason):
    with pytest.raises(hfs.InputError, match=f"no model of the {reason}"):
        cpsat(hfs.Instance(TIMES, constraints=[rule]))


def test_a_model_can_see_which_job_follows_which(give):
    """Shortest first costs 1 + 3 + 7. Of the other orders, J2 J1 J3 is best: 2 + 3 + 7."""

    def add(rule, model):
        for arc in model.arcs(0):
            if arc.before and (arc.before.job, arc.after.job) == (0, 1):
                model.cp.add_bool_or(~arc.holds)

    give(ConstraintModel(NeverAfter, add, idle=0))
    result = cpsat(hfs.Instance([[1], [2], [4]], objective="flow_time", constraints=[NeverAfter()]))
    assert result.lower_bound == result.cost == 12


def test_settled_work_needs_no_code_in_the_model(give):
    """J1 ends at 52. The others run before it, one on each machine."""
    give(ConstraintModel(Pinned, idle=0))
    result = cpsat(hfs.Instance([[2], [3], [4]], 2, objective="flow_time", constraints=[Pinned()]))
    assert result.lower_bound == result.cost == 52 + 3 + 4
    assert (result.schedule.start[0, 0], result.schedule.machine[0, 0]) == (50, 1)


def test_a_model_that_rules_out_a_real_plan_proves_nothing(give, caplog):
    give(ConstraintModel(SameWait, lambda rule, model: model.cp.add_bool_or([]), idle=0))
    assert not cpsat(hfs.Instance(TIMES, constraints=[SameWait(0)])).optimal
    assert "the model of max_wait rules out the start's plan" in caplog.text


@pytest.fixture
def no_start(monkeypatch):
    def give_up(context, start):
        raise hfs.NoPlanError("it found no place")

    monkeypatch.setattr("hfs_cpsat.search.starting_schedule", give_up)


def test_it_proves_that_there_is_no_plan():
    """The only machine needs a setup, and nobody is there to do it."""
    crews = [{"size": 0, "machines": [[0, 0]], "during": "setup"}]
    setups = {"family": [0], "first": [1], "between": [[0]]}
    rules = [Factory([{"setups": setups}]), hfs.plugins().constraints["crews"](crews)]
    with pytest.raises(hfs.NoPlanError, match="has proved that no plan keeps to setups and crews"):
        cpsat(hfs.Instance([[2]], constraints=rules))


@pytest.mark.parametrize("has_start", [True, False])
def test_a_false_infeasible_from_the_presolve_is_not_believed(has_start, request, monkeypatch):
    """Johnson's rule orders the jobs 2, 3, 1, which ends at 10. The simple bound is 9."""
    from ortools.sat.python.cp_model import INFEASIBLE, CpSolver

    def faulty(solver, *arguments, solve=CpSolver.solve):
        return INFEASIBLE if solver.parameters.cp_model_presolve else solve(solver, *arguments)

    monkeypatch.setattr(CpSolver, "solve", faulty)
    if not has_start:
        request.getfixturevalue("no_start")
    result = cpsat(hfs.Instance([[2, 1], [1, 1], [5, 3]]))
    assert result.lower_bound == result.makespan == 10


def test_out_of_time_with_no_plan_it_claims_no_proof(no_start):
    with pytest.raises(hfs.NoPlanError, match="has no proof that there is none"):
        cpsat(random_shop(30, 8).with_constraints("no_wait"), time_limit=0)


def test_it_looks_as_far_ahead_as_two_calendars_need_to_meet(no_start):
    """The first machine works at 0, 11, 22... and the second at 0, 13, 26...: 77 + 1 = 6 * 13."""
    stages = [{"calendar": {"period": period, "open": [[0, 1]]}} for period in (11, 13)]
    result = cpsat(hfs.Instance([[1, 1]], variant=Factory(stages), constraints=["no_wait"]))
    assert result.lower_bound == result.makespan == 79


@pytest.mark.parametrize("now", [1, 5, 9])
def test_replanning_finds_the_best_order_of_the_work_that_is_left(now):
    """One machine, on which each change of job takes 2. Only J3 has weight 9."""
    between = (2 - 2 * np.eye(4, dtype=int)).tolist()
    factory = Factory([{"setups": {"family": [0, 1, 2, 3], "between": between}}])
    times, weights = [3, 4, 2, 1], [1, 1, 9, 1]
    shop = hfs.Instance(np.c_[times], variant=factory, weights=weights, objective="flow_time")
    old = hfs.evaluator(shop, name="numpy").schedule([0, 1, 2, 3])
    started = int((old.start < now).sum())

    def cost(order):
        ends = old.end[:started, 0].tolist()
        for job in order:
            free = ends[-1] if job == started else max(ends[-1], now)
            ends.append(max(free + 2, now) + times[job])
        return sum(weights[j] * end for j, end in zip([*range(started), *order], ends, strict=True))

    new = hfs.replan(shop, old, now, "cpsat", evaluator="numpy")
    assert new.cost == min(map(cost, itertools.permutations(range(started, 4))))
