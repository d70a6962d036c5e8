"""Plans on the engine, for every shop."""

import numpy as np

from hfs_core.decoding.engine_decoder import EngineDecoder
from hfs_core.decoding.rules import StageRules
from hfs_core.decoding.run import Run
from hfs_core.model.constraint import timing_functions
from hfs_core.model.instance import Instance
from hfs_core.plans import serving
from hfs_core.plans.plan import Plan
from hfs_core.weighing.scales import alike_for_objective, waits_on_purpose

_NOMINAL_SPEED = 30.0


class EnginePlan(Plan):
    """Plain Python; times the plans of every shop."""

    name = "engine"
    speed = 0.1
    weighs_whole_plans = True

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        if instance.variant and instance.variant.decodes_itself:
            return (
                f"the variant {instance.variant.name} has its own decode, "
                "so only sequences can be scored"
            )
        return None

    def new_decoder(self) -> EngineDecoder:
        return EngineDecoder(self.instance, StageRules.of(self.instance))

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run)
        with run.off_clock():
            decoder = self.new_decoder()
            engine, rows, (jobs, stages) = decoder.engine, decoder.state, instance.times.shape
            rows.settings[0].keeps_stages = 0  # Moves use the same engine, with one order.
            pooled = engine.pooled & [alike_for_objective(instance, s) for s in range(stages)]
            self.arrays.pooled[:] = pooled
            size = jobs * stages
            shapes = size, size, (stages, jobs), size + 1, size, stages, stages, stages
            state = serving.Serving(
                self.arrays,
                engine.place,
                decoder.decode_rows,
                rows.weigh,
                decoder.weighed,
                rows.tasks,
                rows.machines,
                engine.floor.status,
                rows.settings,
                decoder.compiler.records(serving.Window, 1),
                rows.order,
                engine.floor.times,
                engine.floor.first_machine,
                rows.is_open,
                rows.final,
                rows.release,
                rows.sequences,
                *(np.zeros(shape, np.int64) for shape in shapes),
            )
            self.serve = decoder.compiler.bind(serving.serve, state)
        # A move places half the operations again, and tries every machine only at a pooled stage.
        visits, machines = engine.is_open.sum(axis=1), np.array(instance.machines)
        tried, delays = np.where(pooled, machines, 1), 1 + instance.goes_job_by_job
        of_move, of_sequence = (
            visits @ (14 + delays * 6 * tried),
            visits @ (20 + delays * 12 * machines),
        )
        if instance.objective.sees_whole_plan:
            weighing = 10 * visits.sum() + waits_on_purpose(instance) * of_sequence
            of_move, of_sequence = of_move + weighing, of_sequence + weighing
        # Each timing function takes time, and each may make the engine ask the others again.
        functions = sum(len(timing_functions(each)) for each in instance.all_constraints)
        scale = 1e-9 * (1 + (functions / 5) ** 2) * _NOMINAL_SPEED / self.speed
        self.nominal_seconds = scale * (float(of_move) + 200), scale * (float(of_sequence) + 200)
