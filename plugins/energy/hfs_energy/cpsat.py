"""The objective's part of the CP-SAT model."""

from hfs_core import Objective
from hfs_cpsat import ObjectiveModel, Operation, ShopModel, Terms
from hfs_energy.objective import ENERGY
from hfs_energy.power import power_of


def _terms(objective: Objective, model: ShopModel) -> Terms:
    power = power_of(model.shop)
    for stage, count in enumerate(model.shop.machines):
        operations = [op for op in model.operations if op.stage == stage]
        work, idle = (each[stage, :count] * model.tick for each in power)
        times = model.shop.machine_times(stage)
        has_setups = any(not isinstance(op.setup, int) for op in operations)
        if has_setups or idle.any() or (work != work[0]).any() or (times != times[0]).any():
            for machine in range(count):
                own = [op for op in operations if machine in op.machines]
                yield from _of_machine(model, own, machine, work[machine], idle[machine])
        else:
            # So the solver need not choose the machines.
            yield from ((work[0] * times[0, op.job], op.leads) for op in operations)


def _of_machine(
    model: ShopModel, operations: list[Operation], machine: int, power: float, idle_power: float
) -> Terms:
    """A load counts once: as the job that leads it, which has the longest time."""
    if not operations:
        return
    stage = operations[0].stage
    times = model.shop.machine_times(stage)[machine].tolist()
    runs = {op: model.all_of(op.runs_on(machine), op.leads) for op in operations}
    busy = [(times[op.job], here) for op, here in runs.items()]
    if not isinstance(operations[0].setup, int):
        busy += [(arc.setup, arc.holds) for arc in model.arcs(stage) if arc.machine == machine]
    yield from ((power * ticks, holds) for ticks, holds in busy)
    if idle_power:
        # On the machine's own clock, so that closed hours do not count.
        first, last, idle = model.new_time(), model.new_time(), model.new_time()
        for op, here in runs.items():
            model.cp.add(first <= op.worked - op.setup).only_enforce_if(here)
            model.cp.add(last >= op.worked + times[op.job]).only_enforce_if(here)
        model.cp.add(last - first == idle + sum(ticks * holds for ticks, holds in busy))
        yield idle_power, idle


MODEL = ObjectiveModel(ENERGY, _terms)
