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
    def __init__(self, makespan: int) -> None:
        super().__init__()
        self.makespan = makespan

    def on_solution_callback(self) -> None:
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
    solver, best = cp_model.CpSolver(), _Best(hint.makespan_ticks)
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    if workers == 1:
        # The linear relaxation is weak here, and a lone worker does better without its cost.
        solver.parameters.linearization_level = 0
    solver.parameters.random_seed = context.seed % 2**31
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
            solver.stop_search()
    if solving.result() == cp_model.UNKNOWN:
        return hint
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT found the model {solver.status_name(solving.result())}")
    context.report_bound(math.floor(solver.best_objective_bound))
    return shop.schedule(solver)
