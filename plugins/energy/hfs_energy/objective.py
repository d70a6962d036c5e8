"""The energy that the machines use, each from its first setup or start to its last end."""

import math

import numpy as np

from hfs_core import Instance, PlanObjective, TimedPlan
from hfs_core.toolkit import early_before, late_after
from hfs_energy.power import PowerTables, power_of


def _cost(power: PowerTables, plan: TimedPlan) -> float:
    cost = 0.0
    for stage in range(power.work.shape[0]):
        for machine in range(power.work.shape[1]):
            busy = plan.machine_work[stage, machine] + plan.machine_setup[stage, machine]
            cost += power.work[stage, machine] * busy
            cost += power.idle[stage, machine] * plan.machine_idle[stage, machine]
    return cost


def _waiting(power: PowerTables, plan: TimedPlan) -> None:
    """A machine that begins later is idle for less time, unless it also ends later."""
    for stage in range(power.work.shape[0]):
        for machine in range(power.work.shape[1]):
            first, last = plan.first_job[stage, machine], plan.last_job[stage, machine]
            if first != last:
                early_before(plan, first, stage, math.inf, power.idle[stage, machine])
                late_after(plan, last, stage, 0.0, power.idle[stage, machine])


def _machines_alike(shop: Instance, stage: int) -> bool:
    work, idle = (each[stage, : shop.machines[stage]] for each in power_of(shop))
    return not idle.any() and len(set(work)) == 1


def _on_the_best_machines(shop: Instance) -> float:
    if not all(each.never_shorter for each in shop.additions):
        return 0.0
    total, work = 0.0, power_of(shop).work
    for stage, count in enumerate(shop.machines):
        times = shop.machine_times(stage)
        used = np.where(times > 0, times * work[stage, :count, None], np.inf).min(axis=0)
        total += used[used < np.inf].sum()
    return total / shop.ticks_per_unit


def _format(shop: Instance, cost: float) -> str:
    """A planner's power is in kW, so the hours give kWh."""
    if shop.clock is None:
        return f"{cost:.12g}"
    hours = round(cost / (60 if shop.clock == "h:mm" else 3600), 3)
    return f"{hours:.12g} (power × hours)"


ENERGY = PlanObjective(
    "energy",
    _cost,
    tables=power_of,
    waiting=_waiting,
    treats_machines_alike=_machines_alike,
    lower_bound=_on_the_best_machines,
    format=_format,
    help="Each machine's power × its work and setups, plus its idle power × its idle time.",
)
