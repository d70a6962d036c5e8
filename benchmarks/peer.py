"""anneal beside PyJobShop on factories and plants, on one core each.

    python -m pip install pyjobshop
    python -m benchmarks.peer SHOPS [TIMES ...]

SHOPS is a folder of JSON shops named like setups-20x4.json, or a pattern such as
'plants/*8x3.json'. anneal gets 5*n*m ms, or 20*n*m ms in a shop with more constraints than a
factory's. PyJobShop gets each multiple of that in TIMES, by default 1 and 20. Building its model
is not counted. It starts from NEH's plan, and runs 8 workers on its one core: with one worker it
often finds no plan. Linux only.

PyJobShop has no setups in working time, none before a machine's first job, and none that need the
job. So it solves an easier shop. Both its own cost and that of its plan in the real shop are
given.

It gets max_wait, no_wait, lines, crews for the work, buffers and blocking exactly. It has no
loads, and a setup is no task there, so it cannot take batches or a crew for setups. A job that
stays on its machine is a longer task there. So this script does not give it buffers or blocking
beside a rule that needs the end of the work: lags, max_wait or crews.
"""

import contextlib
import itertools
import os
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
from pyjobshop import Model, ScheduledTask, Solution

import hfs_core as hfs
from benchmarks.measuring import machine, print_table
from hfs_buffers import Buffers
from hfs_core.toolkit import place_operations
from hfs_factory import tables

FACTORY = {"machine_times", "setups", "lags", "calendars"}
PLANT = {"max_wait", "no_wait", "lines", "crews", "buffers", "blocking"}
WEIGHTS = {
    "makespan": "weight_makespan",
    "flow_time": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
}


def rules_of(shop: hfs.Instance) -> dict[str, hfs.Constraint]:
    return {each.name: each for each in shop.all_constraints}


def seconds_for(shop: hfs.Instance) -> float:
    return hfs.TimeLimit.parse("5*n*m ms" if set(rules_of(shop)) <= FACTORY else "20*n*m ms").of(
        shop
    )


def beyond_peer(shop: hfs.Instance) -> list[str]:
    """What PyJobShop cannot be given."""
    rules = rules_of(shop)
    found = sorted(set(rules) - FACTORY - PLANT)
    if len(rules) < len(shop.all_constraints):
        found.append("one constraint twice")
    if "crews" in rules and any(
        set(each.machines.values()) - {"work"} for each in rules["crews"].each_crew(shop)
    ):
        found.append("a crew for setups")
    if {"buffers", "blocking"} & set(rules):
        found += [
            f"buffers with {e}" for e in ("lags", "max_wait", "no_wait", "crews") if e in rules
        ]
    return found


def operations(shop: hfs.Instance) -> list[tuple[int, int]]:
    """Each job and stage, in the order of PyJobShop's first tasks."""
    return [(job, stage) for stage, job in np.argwhere(shop.times.T).tolist()]


def peer_model(shop: hfs.Instance) -> tuple[Model, Solution]:
    """The machines are the first resources, stage by stage."""
    neh, rules = hfs.solve(shop, "neh").schedule, rules_of(shop)
    model, horizon, stages = Model(), 2 * neh.makespan_ticks, tables(shop, whole=False).stages
    dates = np.column_stack((shop.weights, shop.release, shop.due.clip(max=horizon))).tolist()
    jobs = [model.add_job(weight, release, due_date=due) for weight, release, due in dates]
    machines = [
        [model.add_machine(list(c.breaks(0, horizon))) for c in s.calendars] for s in stages
    ]
    crews = rules["crews"].each_crew(shop) if "crews" in rules else []
    members = [model.add_renewable(crew.size) for crew in crews]
    buffers = Buffers(0) if "blocking" in rules else rules.get("buffers", Buffers(None))
    places, leaves = buffers.places(shop), {e[:2]: e.start for e in buffers.stays(neh)}
    tasks, modes, hints = {}, {}, []

    def hint(start: int, end: int, **spells: int) -> None:
        mode = len(model.modes) - 1
        hints.append(ScheduledTask(mode, model.modes[mode].resources, start, end, **spells))

    for job, stage in operations(shop):
        table, following = stages[stage], shop.next_stage.item(job, stage)
        pauses = not table.unbroken and not all(each.always_open for each in table.calendars)
        stays = following >= 0 and places[following] is not None
        task = tasks[job, stage] = model.add_task(
            jobs[job], latest_end=horizon, allow_idle=stays, allow_breaks=pauses
        )
        for k in np.flatnonzero(table.times[:, job]).tolist():
            needed = [
                m for m, crew in zip(members, crews, strict=True) if (stage, k) in crew.machines
            ]
            time, demands = table.times.item(k, job), [0] + [1] * len(needed)
            modes[job, stage, k] = model.add_mode(
                task, [machines[stage][k], *needed], time, demands
            )
            if neh.machine[job, stage] == k:
                start, end = neh.start.item(job, stage), neh.end.item(job, stage)
                gone = (
                    leaves.get((job, following), neh.start.item(job, following)) if stays else end
                )
                hint(start, gone, idle=gone - end, breaks=end - start - time)
    for (job, stage, k), (other, there, same) in itertools.permutations(modes, 2):
        if (stage, k) == (there, same) and (setup := stages[stage].setup(k, job, other)):
            model.add_setup_time(machines[stage][k], tasks[job, stage], tasks[other, stage], setup)
    rooms = [count and model.add_renewable(count) for count in places]
    limits = rules["max_wait"].limits(shop) if "max_wait" in rules else shop.times * 0 + horizon
    for (job, stage), task in tasks.items():
        if (following := shop.next_stage.item(job, stage)) < 0:
            continue
        after, limit = tasks[job, following], limits.item(job, stage)
        model.add_end_before_start(task, after, shop.lags.item(job, stage))
        if "no_wait" in rules or places[following] == 0:
            model.add_end_at_start(task, after)
        elif limit < horizon:
            model.add_start_before_end(after, task, -limit)
        elif rooms[following]:
            wait = model.add_task(jobs[job], latest_end=horizon, allow_idle=True)
            model.add_mode(wait, rooms[following], 0, 1)
            model.add_end_at_start(task, wait)
            model.add_end_at_start(wait, after)
            until = neh.start.item(job, following)
            since = leaves.get((job, following), until)
            hint(since, until, idle=until - since)
    if "lines" in rules:
        lines = rules["lines"].names(shop)
        for (job, stage, k), later in itertools.product(modes, range(shop.n_stages)):
            if later > stage and shop.times[job, later] and (line := lines[stage][k]):
                fit = [(job, later, n) for n, own in enumerate(lines[later]) if own in (line, None)]
                model.add_mode_dependency(
                    modes[job, stage, k], [modes[e] for e in fit if e in modes]
                )
    model.set_objective(**{WEIGHTS[shop.objective.name]: 1})
    return model, Solution(model.data(), hints)


def real_cost(shop: hfs.Instance, solution: Solution) -> float | None:
    """The better of its own plan and of its machines and orders timed anew, if the shop allows."""
    start, chosen, cells = np.zeros_like(shop.times), np.zeros_like(shop.times), operations(shop)
    for cell, task in zip(cells, solution.tasks, strict=False):
        start[cell], chosen[cell] = task.start, min(task.resources) - sum(shop.machines[: cell[1]])
    plans = [hfs.Schedule(shop, start, chosen)]
    with contextlib.suppress(hfs.NoPlanError):
        plans.append(place_operations(shop, sorted(cells, key=start.__getitem__), chosen))
    return min((each.cost for each in plans if not hfs.check(shop, each)), default=None)


def peer_cell(shop: hfs.Instance, seconds: float) -> str:
    if beyond := beyond_peer(shop):
        return f"cannot model {', '.join(beyond)}"
    model, hint = peer_model(shop)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    result = model.solve(time_limit=seconds, display=False, num_workers=8, initial_solution=hint)
    if not np.isfinite(result.objective):
        return "no plan"
    own, real = round(result.objective), real_cost(shop, result.best)
    return f"{real}" if own == real else f"{'no plan' if real is None else real} (its own: {own})"


def main(path: Path, multiples: list[int]) -> None:
    print(f"{machine()}, PyJobShop {version('pyjobshop')}, OR-Tools {version('ortools')}")
    files = path.glob("*x*.json") if path.is_dir() else path.parent.glob(path.name)
    shops = sorted(map(hfs.read, files), key=lambda s: (s.n_jobs, s.name))
    rows = (
        [
            shop.name,
            shop.objective.name,
            hfs.solve(shop, "anneal", time_limit=seconds_for(shop)).cost,
        ]
        + [peer_cell(shop, times * seconds_for(shop)) for times in multiples]
        for shop in shops
    )
    print_table(["Shop", "Objective", "anneal", *(f"PyJobShop, {t}×" for t in multiples)], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]), list(map(int, sys.argv[2:])) or [1, 20])
