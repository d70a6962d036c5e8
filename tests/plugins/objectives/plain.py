"""The objectives tick by tick, and every plan of a tiny factory. This shares no code with hfs.

Shops and plans are those of `tests.factory_simulation`.
"""

import itertools
import random

import numpy as np

import hfs_core as hfs
from hfs_energy import Power
from hfs_factory import Factory
from tests import factory_simulation as factory
from tests.factories import tiny_factory

WHOLE_PLAN = ("setup_time", "earliness_tardiness", "energy")


def tiny_shop(seed, jobs, machines, features, latest_due=16):
    """A factory with due windows and power. Some weights and powers have decimals."""
    shop, rng = tiny_factory(seed, jobs, machines, features), random.Random(seed)
    shop["due"] = [due if due is None else rng.randint(2, latest_due) for due in shop["due"]]
    shop["due_from"] = [due and max(due - rng.randint(0, 3), 0) for due in shop["due"]]
    shop["release"] = [each // 3 for each in shop["release"]]
    for key in "weights", "early_weights":
        shop[key] = rng.choices([0, 0.3, 1, 1, 2.25, 5], k=jobs)
    for key, values in ("work", [1, 2.5, 4]), ("idle", [0, 0.1, 1, 3]):
        shop[key] = [rng.choices(values, k=count) for count in machines]
    return shop


def as_instance(shop, objective):
    dates = {key: shop[key] for key in ("release", "due", "due_from", "weights", "early_weights")}
    rules = {"variant": Factory(shop["stages"]), "constraints": [Power(shop["work"], shop["idle"])]}
    return hfs.Instance(shop["times"], shop["machines"], **dates, **rules, objective=objective)


def as_plan(schedule):
    cells = map(tuple, np.argwhere(schedule.machine >= 0).tolist())
    tables = schedule.machine, schedule.start, schedule.end
    return {cell: tuple(each.item(cell) for each in tables) for cell in cells}


def of_machine(shop, stage, machine, runs):
    """The setup time and the energy. ``runs`` are the ``(job, start, end)``, in order."""
    data = factory.machine_data(shop, stage, machine)
    jobs = [job for job, _, _ in runs]
    setups = [
        factory.operation(shop, job, stage, machine, 0, 0, previous)[1]
        for previous, job in itertools.pairwise([None, *jobs])
    ]
    busy = sum(setups) + sum(data["times"][job] for job in jobs)
    ticks = range(runs[0][1], runs[-1][2]) if runs else ()
    is_on = sum(setups[:1]) + sum(factory.is_open(data["calendar"], tick) for tick in ticks)
    work, idle = shop["work"][stage][machine], shop["idle"][stage][machine]
    return sum(setups), work * busy + idle * (is_on - busy)


def of_completions(shop, ends, jobs):
    """``ends[plan, column]`` are those of the jobs."""
    due, opens = (
        np.array([none if shop[key][job] is None else shop[key][job] for job in jobs])
        for key, none in (("due", np.inf), ("due_from", 0))
    )
    release, weights, early_weights = (
        np.array(shop[key])[jobs] for key in ("release", "weights", "early_weights")
    )
    late = np.maximum(ends - due, 0)
    return {
        "makespan": ends.max(axis=1),
        "flow_time": (ends - release) @ weights,
        "tardiness": late @ weights,
        "late_jobs": (late > 0) @ weights,
        "max_tardiness": late.max(axis=1),
        "earliness_tardiness": late @ weights + np.maximum(opens - ends, 0) @ early_weights,
    }


def costs_of(shop, plan, jobs=None):
    jobs = list(range(len(shop["times"])) if jobs is None else jobs)
    ends = np.array([factory.completions(shop, plan, jobs)])
    costs = {name: cost.item() for name, cost in of_completions(shop, ends, jobs).items()}
    costs["setup_time"] = costs["energy"] = 0
    for (stage, machine), order in orders_of(plan).items():
        setups, energy = of_machine(shop, stage, machine, [(j, *plan[j, stage][1:]) for j in order])
        costs["setup_time"] += setups
        costs["energy"] += energy
    return costs


def orders_of(plan):
    orders = {}
    for (job, stage), (machine, _, _) in sorted(plan.items(), key=lambda item: item[1]):
        orders.setdefault((stage, machine), []).append(job)
    return orders


def every_cost(shop, horizon, orders=None):
    """The costs of all plans that end by the horizon: any orders, machines and start times."""
    jobs = len(shop["times"])
    # A row has the time at which each job can go on, and then the setup time and the energy.
    rows = np.array([[*shop["release"], 0, 0]], float)
    for stage in range(len(shop["machines"])):
        options = _every_stage_plan(shop, stage, horizon, orders)
        needed, onward = options[:, :jobs], options[:, jobs:]
        fits = np.ones((len(rows), len(options)), bool)
        for job in range(jobs):
            fits &= rows[:, job, None] <= needed[:, job]
        before, here = np.nonzero(fits)
        rows, onward = rows[before], onward[here]
        rows[:, :jobs] = np.maximum(rows[:, :jobs], onward[:, :jobs])
        rows[:, jobs:] += onward[:, jobs:]
    costs = of_completions(shop, rows[:, :jobs], list(range(jobs)))
    return costs | {"setup_time": rows[:, -2], "energy": rows[:, -1]}


def _every_stage_plan(shop, stage, horizon, orders):
    """Rows of: by when each job must arrive, when it can go on, the setup time, the energy."""
    jobs, count = len(shop["times"]), shop["machines"][stage]
    visitors, found = [job for job in range(jobs) if shop["times"][job][stage]], []
    for machines in itertools.product(range(count), repeat=len(visitors)):
        if not all(
            factory.can_run(shop, j, stage, k) for j, k in zip(visitors, machines, strict=True)
        ):
            continue
        rows = np.zeros((1, 2 * jobs + 2))
        rows[0, [job for job in range(jobs) if job not in visitors]] = np.inf
        for k in range(count):
            own = [job for job, machine in zip(visitors, machines, strict=True) if machine == k]
            allowed = [
                order
                for order in map(list, itertools.permutations(own))
                if orders is None or order == orders.get((stage, k), [])
            ]
            more = [row for order in allowed for row in _timings(shop, stage, k, order, horizon)]
            rows = (rows[:, None] + np.reshape(more, (-1, rows.shape[1]))).reshape(
                -1, rows.shape[1]
            )
        found.append(rows)
    return np.concatenate(found)


def _timings(shop, stage, machine, order, horizon, runs=(), arrivals=()):
    jobs = len(shop["times"])
    if len(runs) == len(order):
        row = [0] * (2 * jobs)
        for (job, _, end), arrival in zip(runs, arrivals, strict=True):
            row[job], row[jobs + job] = arrival, end + factory.lag(shop, job, stage)
        yield [*row, *of_machine(shop, stage, machine, runs)]
        return
    job, (previous, _, free) = order[len(runs)], runs[-1] if runs else (None, 0, 0)
    # A job that is held back until some time starts as if it had arrived only then.
    latest = {}
    for arrival in range(horizon):
        end, _, start = factory.operation(shop, job, stage, machine, arrival, free, previous)
        if end > horizon:
            break
        latest[job, start, end] = arrival
    for run, arrival in latest.items():
        yield from _timings(
            shop, stage, machine, order, horizon, (*runs, run), (*arrivals, arrival)
        )


def goal_costs(objective, costs):
    """Under each of its goals."""
    sums = (
        np.maximum(sum(w * costs[part.name] for w, part in goal.terms), goal.enough)
        for goal in objective.goals
    )
    return [np.round(each, 6) for each in sums]


def lowest(objective, costs):
    """The costs of the best of the plans."""
    columns, best = goal_costs(objective, costs), []
    tied = np.ones(len(columns[0]), bool)
    for column in columns:
        best.append(column[tied].min().item())
        tied &= column == best[-1]
    return best
