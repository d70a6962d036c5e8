"""Running the solver, while staying able to report progress and to stop."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from hfs_core import Context, InputError, NoPlanError, ObjectiveKind, Schedule, notice
from hfs_core.toolkit import starting_schedule
from hfs_cpsat.constraint_model import parts_of
from hfs_cpsat.model import CannotModelError, ShopModel

DEFAULT_SECONDS = 10.0
_POLL_SECONDS, _SHORTEST_POLL = 0.05, 0.001


class _Best(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ShopModel) -> None:
        super().__init__()
        self.cost, self._exact = model.hint.cost_ticks if model.hint else None, model.step == 1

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

    def checkpoint(self) -> None:
        if self.is_over():
            raise TimeoutError

    def safe_wait(self) -> float:
        """Seconds in which the limit cannot pass, even if it is CPU time and all workers run."""
        return max(_SHORTEST_POLL, min(_POLL_SECONDS, self._left() / self._workers))

    def _left(self) -> float:
        return (self._default_end or self._context.deadline or 0) - time.perf_counter()


def search(context: Context, start: str, workers: int) -> Schedule:
    """The best schedule found from the start. The solver's bound is reported to the context."""
    shop = context.instance
    with context.off_clock():
        parts = parts_of(shop)
    if shop.objective.kind == ObjectiveKind.PYTHON:
        raise InputError(
            f"it has no model of the objective {shop.objective.name}; try anneal or neh"
        )
    hint = _hint(context, start)
    if hint and hint.cost_ticks == context.costing.bound:
        return hint
    budget = _Budget(context, workers)
    try:
        model = ShopModel(cp_model.CpModel(), shop, parts, hint, budget.checkpoint)
        solver = _solve(context, model, budget, workers)
    except TimeoutError:
        if hint:
            return hint
        raise NoPlanError(
            "it found no plan in its time, and has no proof that there is none; give it more time"
        ) from None
    except CannotModelError as reason:
        if hint:
            notice(f"cpsat gives its start back, as it cannot model this shop: {reason}")
            return hint
        raise NoPlanError(
            f"{start} found no plan, and it cannot model this shop: {reason}"
        ) from None
    context.report_cost_bound(math.floor(solver.best_objective_bound) * model.goal.cost_step)
    # What the rounding hid can make it worse than the hint.
    found = filter(None, (model.schedule(solver), hint))
    return min(found, key=lambda each: (each.cost_ticks, each.makespan_ticks))


def _hint(context: Context, start: str) -> Schedule | None:
    """None if the heuristic finds no plan. The solver may still find one."""
    try:
        return starting_schedule(context, start)
    except NoPlanError as error:
        notice(f"cpsat searches without a start: {error}")
        return None


def _solve(
    context: Context, model: ShopModel, budget: _Budget, workers: int, presolve: bool = True
) -> cp_model.CpSolver:
    """Gives the solver once it holds a plan."""
    solver, best = cp_model.CpSolver(), _Best(model)
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.num_workers = workers
    if workers == 1:
        # The linear relaxation is weak here, and a lone worker does better without its cost.
        solver.parameters.linearization_level = 0
    solver.parameters.random_seed = context.seed % 2**31
    # The solver's own handler would replace Python's, and takes a lock inside the signal.
    solver.parameters.catch_sigint_signal = False
    # The solver runs in a thread, because Python handles Ctrl-C only while it runs Python code.
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model.cp, best)
        try:
            while wait([solving], budget.safe_wait()).not_done:
                makespan = best.cost if context.costing.kind == ObjectiveKind.MAKESPAN else None
                context.progress(min(1, budget.spent()), makespan, best.cost)
                if budget.is_over():
                    break
        finally:
            # The solver forgets a stop that comes before it has begun, so ask until it ends.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    if (status := solving.result()) == cp_model.UNKNOWN:
        raise TimeoutError
    if status == cp_model.MODEL_INVALID:
        raise CannotModelError(f"the solver refuses the model: {solver.solution_info():.200}")
    if status == cp_model.INFEASIBLE and presolve:
        # Its presolve can rule out a model that has solutions, and so can many workers without it:
        # https://github.com/google/or-tools/issues/5274 and /5295
        return _solve(context, model, budget, workers=1, presolve=False)
    if status == cp_model.INFEASIBLE:
        names = " and ".join(dict.fromkeys(each.name for each in model.shop.all_constraints))
        if model.hint:
            raise CannotModelError(f"the model of {names or 'the shop'} rules out the start's plan")
        raise NoPlanError(f"it has proved that no plan keeps to {names}")
    return solver
