"""Running the solver, while staying able to report progress and to stop."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from hfs_core import Context, InputError, Instance, ObjectiveKind, Schedule, notice
from hfs_cpsat.goal import Model
from hfs_cpsat.model import LINE_VARIANTS, ShopModel

DEFAULT_SECONDS = 10.0
_POLL_SECONDS, _SHORTEST_POLL = 0.05, 0.001


class _Best(cp_model.CpSolverSolutionCallback):
    def __init__(self, shop: Model) -> None:
        super().__init__()
        self.cost, self._exact = shop.hint.cost_ticks, shop.step == 1

    def on_solution_callback(self) -> None:
        # With rounded times, the objective is the cost of no real schedule.
        if self._exact:
            self.cost = round(self.objective_value)


class _Budget:
    """The run's limit, or else the default. We stop the solver, as it knows only wall time."""

    def __init__(self, context: Context, workers: int) -> None:
        self._context, self._workers = context, workers
        self._default_end = None if context.deadline else time.perf_counter() + DEFAULT_SECONDS

    def spent(self) -> float:
        return 1 - self._left() / DEFAULT_SECONDS if self._default_end else self._context.spent

    def is_over(self) -> bool:
        return self._context.should_stop() or self.spent() >= 1

    def safe_wait(self) -> float:
        """Seconds in which the limit cannot pass, even if it is CPU time and all workers run."""
        return max(_SHORTEST_POLL, min(_POLL_SECONDS, self._left() / self._workers))

    def _left(self) -> float:
        return (self._default_end or self._context.deadline or 0) - time.perf_counter()


def refuse_other_shops(shop: Instance) -> None:
    unknown = shop.features - {"release", "objectives", "factory", *LINE_VARIANTS}
    if unknown:
        raise InputError(f"it has no model of the variant {min(unknown)}; try anneal or neh")
    if shop.objective.kind == ObjectiveKind.PYTHON:
        raise InputError(
            f"it has no model of the objective {shop.objective.name}; try anneal or neh"
        )


def _model(hint: Schedule) -> Model:
    if "factory" not in hint.instance.features:
        return ShopModel(hint)
    from hfs_cpsat.factory_model import FactoryModel

    return FactoryModel(hint)


def improve(context: Context, hint: Schedule, workers: int) -> Schedule:
    """The best schedule found from the hint. The solver's bound is reported to the context."""
    if hint.cost_ticks == context.costing.bound:
        return hint
    budget = _Budget(context, workers)
    shop = _model(hint)
    if shop.obstacle:
        notice(f"cpsat gives its start back, as it cannot model this shop: {shop.obstacle}")
        return hint
    for _ in shop.add_stages():
        if budget.is_over():
            return hint
    shop.add_objective()
    solver, best = cp_model.CpSolver(), _Best(shop)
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
            while wait([solving], budget.safe_wait()).not_done:
                makespan = best.cost if shop.costing.kind == ObjectiveKind.MAKESPAN else None
                context.progress(min(1, budget.spent()), makespan, best.cost)
                if budget.is_over():
                    break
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
    context.report_cost_bound(math.floor(solver.best_objective_bound) * shop.cost_step)
    # What the rounding hid can make it worse than the hint.
    return min(shop.schedule(solver), hint, key=lambda each: (each.cost_ticks, each.makespan_ticks))
