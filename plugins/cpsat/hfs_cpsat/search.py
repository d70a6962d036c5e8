"""Running the solver, while staying able to report progress and to stop."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from hfs_core import Context, Schedule
from hfs_cpsat.model import ShopModel

DEFAULT_SECONDS = 10.0
_POLL_SECONDS = 0.05


class _Best(cp_model.CpSolverSolutionCallback):
    def __init__(self, shop: ShopModel) -> None:
        super().__init__()
        self.makespan, self._exact = shop.hint.makespan_ticks, shop.step == 1

    def on_solution_callback(self) -> None:
        # With rounded times, the objective is the makespan of no real schedule.
        if self._exact:
            self.makespan = round(self.objective_value)


def improve(context: Context, hint: Schedule, workers: int) -> Schedule:
    """The best schedule found from the hint. The solver's bound is reported to the context."""
    if hint.makespan_ticks == context.instance.lower_bound_ticks:
        return hint
    deadline = context.deadline or time.perf_counter() + DEFAULT_SECONDS
    shop = ShopModel(hint)
    for stage in range(context.instance.n_stages):
        if context.should_stop() or time.perf_counter() >= deadline:
            return hint
        shop.add_stage(stage)
    seconds = max(deadline - time.perf_counter(), 1e-3)
    solver, best = cp_model.CpSolver(), _Best(shop)
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    if workers == 1:
        # The linear relaxation is weak here, and a lone worker does better without its cost.
        solver.parameters.linearization_level = 0
    solver.parameters.random_seed = context.seed % 2**31
    # The solver's own handler would replace Python's, and takes a lock inside the signal.
    solver.parameters.catch_sigint_signal = False
    # The solver runs in a thread, because Python handles Ctrl-C only while it runs Python code.
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, shop.model, best)
        try:
            while wait([solving], _POLL_SECONDS).not_done:
                context.progress(
                    min(1, 1 - (deadline - time.perf_counter()) / seconds), best.makespan
                )
                if context.should_stop():
                    solver.stop_search()
        finally:
            # The solver forgets a stop that comes before it has begun, so ask until it ends.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    if solving.result() == cp_model.UNKNOWN:
        return hint
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        status = solver.status_name(solving.result())
        raise RuntimeError(f"CP-SAT found the model {status}. {solver.solution_info()}")
    context.report_bound(math.floor(solver.best_objective_bound) * shop.step)
    return shop.schedule(solver)
