"""anneal beside PyJobShop on factories, on one core each.

    python -m pip install pyjobshop
    python -m benchmarks.peer FOLDER [TIMES ...]

FOLDER holds JSON shops named like setups-20x4.json. anneal gets 5*n*m ms, and PyJobShop each
multiple of that in TIMES, by default 1 and 20. Building its model is not counted. It starts from
NEH's plan, and runs 8 workers on its one core: with one worker it often finds no plan. Linux only.

PyJobShop has no setups in working time, none before a machine's first job, and none that need the
job. So it solves an easier shop. Both its own cost and that of its plan in the real shop are given.
"""

import itertools
import os
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

import hfs_core as hfs
from benchmarks.measuring import machine, print_table
from hfs_factory import tables

LIMIT = hfs.TimeLimit.parse("5*n*m ms")
WEIGHTS = {
    "makespan": "weight_makespan",
    "flow_time": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
}


def peer_model(shop: hfs.Instance) -> tuple[Model, Solution]:
    """Tasks and machines are added stage by stage, and tasks in the order of the jobs."""
    neh = hfs.solve(shop, "neh").schedule
    model, horizon, hints = Model(), 2 * neh.makespan_ticks, {}
    dates = np.column_stack((shop.weights, shop.release, shop.due.clip(max=horizon))).tolist()
    jobs = [model.add_job(weight, release, due_date=due) for weight, release, due in dates]
    before = {}
    for stage, table in enumerate(tables(shop).stages):
        tasks = {}
        for job in np.flatnonzero(shop.times[:, stage]).tolist():
            pauses = not table.unbroken and not all(each.always_open for each in table.calendars)
            tasks[job] = model.add_task(jobs[job], latest_end=horizon, allow_breaks=pauses)
            if job in before:
                model.add_end_before_start(before[job][0], tasks[job], before[job][1])
            before[job] = tasks[job], int(table.lags[job])
        for number, (times, calendar) in enumerate(zip(table.times, table.calendars, strict=True)):
            resource = model.add_machine(list(calendar.breaks(0, horizon)))
            able = np.flatnonzero(times).tolist()
            for job in able:
                model.add_mode(tasks[job], resource, int(times[job]))
                if neh.machine[job, stage] == number:
                    start, end = int(neh.start[job, stage]), int(neh.end[job, stage])
                    place = len(model.modes) - 1, [len(model.resources) - 1], start, end
                    hints[stage, job] = ScheduledTask(*place, breaks=end - start - int(times[job]))
            for first, second in itertools.permutations(able, 2):
                if setup := table.setup(number, first, second):
                    model.add_setup_time(resource, tasks[first], tasks[second], setup)
    model.set_objective(**{WEIGHTS[shop.objective.name]: 1})
    return model, Solution(model.data(), [hints[cell] for cell in sorted(hints)])


def real_cost(shop: hfs.Instance, solution: Solution) -> float:
    """Its machines and orders, with each operation as early as the real shop allows."""
    start, chosen = np.zeros_like(shop.times), np.zeros_like(shop.times)
    tasks, arrival = iter(solution.tasks), shop.release.tolist()
    for stage, table in enumerate(tables(shop).stages):
        planned = {job: next(tasks) for job in np.flatnonzero(shop.times[:, stage]).tolist()}
        state = [(-1, 0)] * shop.machines[stage]
        for job in sorted(planned, key=lambda job: planned[job].start):
            k = chosen[job, stage] = planned[job].resources[0] - sum(shop.machines[:stage])
            setup = table.setup(k, state[k][0], job)
            start[job, stage], end = table.place(job, k, arrival[job], state[k][1], setup)
            state[k], arrival[job] = (job, end), end + int(table.lags[job])
    schedule = hfs.Schedule(shop, start, chosen)
    assert not hfs.check(shop, schedule)
    return schedule.cost


def peer_cell(shop: hfs.Instance, seconds: float) -> str:
    model, hint = peer_model(shop)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    result = model.solve(time_limit=seconds, display=False, num_workers=8, initial_solution=hint)
    if not np.isfinite(result.objective):
        return "no plan"
    own, real = round(result.objective), real_cost(shop, result.best)
    return f"{real}" if own == real else f"{real} (its own: {own})"


def main(folder: Path, multiples: list[int]) -> None:
    print(f"{machine()}, PyJobShop {version('pyjobshop')}, OR-Tools {version('ortools')}")
    shops = sorted(map(hfs.read, folder.glob("*x*.json")), key=lambda s: (s.n_jobs, s.name))
    rows = (
        [shop.name, shop.objective.name, hfs.solve(shop, "anneal", time_limit=LIMIT.of(shop)).cost]
        + [peer_cell(shop, times * LIMIT.of(shop)) for times in multiples]
        for shop in shops
    )
    print_table(["Shop", "Objective", "anneal", *(f"PyJobShop, {t}×" for t in multiples)], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]), list(map(int, sys.argv[2:])) or [1, 20])
