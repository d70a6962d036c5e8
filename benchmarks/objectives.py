"""Objectives on the whole plan: what they cost NEH, and how well two in order are searched.

python -m benchmarks.objectives
"""

import functools
import time

import hfs_core as hfs
from benchmarks.factory_speed import random_factory
from benchmarks.measuring import best_times, machine, print_table, random_shop
from hfs_core.toolkit import Floats
from hfs_numba.engine import NumbaEngineEvaluator


class OnTheEngine(NumbaEngineEvaluator):
    """Also for a plain shop under the makespan."""

    @classmethod
    def refusal(cls, instance: hfs.Instance, rules: hfs.StageRules) -> None:
        return None


def _waiting(weights: Floats, plan: hfs.TimedPlan) -> float:
    cost = 0.0
    for job in plan.jobs:
        for stage in range(1, plan.start.shape[1]):
            cost += weights[job] * (plan.start[job, stage] - plan.end[job, stage - 1])
    return cost + plan.machine_idle.sum() + plan.setup.sum()


# As a stranger would write it. It reads times, setups and idle time.
OWN = hfs.PlanObjective("own", _waiting, tables=lambda shop: shop.weights * 1.0)


def neh_rows() -> list[list[str]]:
    rows, objectives = [], ("makespan", OWN, "setup_time", "earliness_tardiness", "energy")
    shops = {
        "Plain, 100 × 10": random_shop(100, 10),
        "Setups, 100 × 10": random_factory(100, 10, 3),
    }
    for name, shop in shops.items():
        due = shop.times.sum(axis=1).cumsum() // shop.n_stages // 2
        shop = shop.replace(due=due).with_constraints("power(work=5, idle=1)")
        solve = functools.partial(hfs.solve, shop, "neh", evaluator=OnTheEngine)
        tasks = {str(k): functools.partial(solve, objective=o) for k, o in enumerate(objectives)}
        first, *others = best_times(tasks, 4, time.process_time).values()
        rows.append([name, f"{1000 * first:.0f} ms", *(f"{t / first:.1f}×" for t in others)])
    return rows


def loose_rows() -> list[list[str]]:
    rows = []
    for jobs, stages in (20, 4), (40, 5), (80, 4):
        shop = random_factory(jobs, stages, 3)
        shop = shop.replace(due=5 * hfs.solve(shop, "neh").makespan)
        for limit in None, "20*n*m ms cpu":
            alone, second = (
                sum(
                    hfs.solve(shop, None, seed, limit, objective=o).costs["setup_time"]
                    for seed in (0, 1)
                )
                for o in ("setup_time", "tardiness,setup_time")
            )
            more = f"{100 * (second / alone - 1):+.1f}%"
            rows.append([f"{jobs} × {stages}", limit or "default", f"{alone / 2:.0f}", more])
    return rows


if __name__ == "__main__":
    print(machine())
    objectives = ["Your own", "setup_time", "earliness_tardiness", "energy"]
    print_table(["NEH on the engine", "makespan", *objectives], neh_rows())
    print_table(["Loose due times", "Limit", "setup_time", "tardiness,setup_time"], loose_rows())
