"""Running the solver, while staying able to report progress and to stop."""

import contextlib
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from hfs_core import Context, InputError, NoPlanError, ObjectiveKind, Schedule, check, notice
from hfs_core.engine import EnginePlan
from hfs_core.toolkit import starting_schedule
from hfs_cpsat.constraint_model import CannotModelError, Part, parts_of
from hfs_cpsat.goal import Goal, noise_of
from hfs_cpsat.model import ShopModel
from hfs_cpsat.objective_model import models_of

DEFAULT_SECONDS = 10.0
_SHARE_OF_AN_EARLIER_GOAL = 0.7
_POLL_SECONDS, _SHORTEST_POLL = 0.05, 0.001


class _Best(cp_model.CpSolverSolutionCallback):
    """The cost under the first goal."""

    def __init__(self, goal: Goal) -> None:
        super().__init__()
        self.cost, self._goal = goal.hint.cost_ticks if goal.hint else None, goal

    def on_solution_callback(self) -> None:
        # With rounded times, the objective is the cost of no real schedule.
        if self._goal.step == 1 and not self._goal.number:
            self.cost = self._goal.cost_of(round(self.objective_value))


class _Budget:
    """The run's limit, or else the default. We stop the solver, as it knows only wall time."""

    def __init__(self, context: Context, workers: int) -> None:
        self._context, self._workers, self._allowed = context, workers, 1.0
        self._default_end = None if context.deadline else time.perf_counter() + DEFAULT_SECONDS

    def spent(self) -> float:
        return 1 - self._left() / DEFAULT_SECONDS if self._default_end else self._context.spent

    def allow(self, share: float) -> None:
        """From now on, it is over when this share of what is left has been spent."""
        self._allowed = 1 - (1 - share) * max(1 - self.spent(), 0)

    def is_over(self) -> bool:
        return self._context.should_stop() or self.spent() >= self._allowed

    def checkpoint(self) -> None:
        if self.is_over():
            raise TimeoutError

    def safe_wait(self) -> float:
        """Seconds in which the limit cannot pass, even if it is CPU time and all workers run."""
        return max(_SHORTEST_POLL, min(_POLL_SECONDS, self._left() / self._workers))

    def _left(self) -> float:
        return (self._default_end or self._context.deadline or 0) - time.perf_counter()


def search(context: Context, start: str, workers: int) -> Schedule:
    """The best schedule found from the start. The solver's bound is reported to the context.

    Objectives in order are solved one after the other, each from the plan of the one before.
    """
    shop, bounds = context.instance, context.costing.bounds
    with context.off_clock():
        parts, models = parts_of(shop), models_of(shop.objective)
    best = first = _hint(context, start)
    budget = _Budget(context, workers)
    for number, bound in enumerate(bounds):
        if best and best.goal_costs[number] == bound:
            continue
        budget.allow(_SHARE_OF_AN_EARLIER_GOAL if best and number + 1 < len(bounds) else 1)
        try:
            best = _improve(context, parts, Goal(shop, models, number, best), budget, workers)
        except TimeoutError:
            if not best:
                raise NoPlanError(
                    "it found no plan in its time, and has no proof that there is none; "
                    "give it more time"
                ) from None
        except CannotModelError as reason:
            if not best:
                raise NoPlanError(
                    f"{start} found no plan, and it cannot model this shop: {reason}"
                ) from None
            outcome = "gives its start back" if best is first else "leaves out a later objective"
            notice(f"cpsat {outcome}, as it cannot model this shop: {reason}")
            break
    assert best is not None
    return best


def _improve(
    context: Context, parts: list[Part], goal: Goal, budget: _Budget, workers: int
) -> Schedule:
    budget.checkpoint()
    model = ShopModel(cp_model.CpModel(), context.instance, parts, goal, budget.checkpoint)
    solver = _solve(context, model, goal, budget, workers)
    # What the rounding hid can make it worse than the hint.
    found = [model.schedule(solver), *filter(None, [goal.hint])]
    found += _with_least_waiting(context, found[0])
    best = min(found, key=lambda each: (each.goal_costs, each.makespan_ticks))
    if not goal.number:
        bound, cost = goal.cost_of(solver.best_objective_bound), best.cost_ticks
        is_noise = isinstance(bound, float) and abs(bound - cost) <= noise_of(cost)
        context.report_cost_bound(cost if is_noise else bound)
    return best


def _with_least_waiting(context: Context, found: Schedule) -> list[Schedule]:
    """The solver also waits where that neither costs nor gains. The engine may avoid it."""
    if any(getattr(each, "waiting", None) for each in context.instance.objective.parts):
        with contextlib.suppress(InputError):
            # In Python, since one plan is not worth compiling for.
            (plan := EnginePlan(context.instance, context.evaluator.run)).take_schedule(found)
            retimed = plan.schedule()
            return [] if check(context.instance, retimed) else [retimed]
    return []


def _hint(context: Context, start: str) -> Schedule | None:
    """None if the heuristic finds no plan. The solver may still find one."""
    try:
        return starting_schedule(context, start)
    except NoPlanError as error:
        notice(f"cpsat searches without a start: {error}")
        return None


def _solve(
    context: Context,
    model: ShopModel,
    goal: Goal,
    budget: _Budget,
    workers: int,
    presolve: bool = True,
) -> cp_model.CpSolver:
    """Gives the solver once it holds a plan."""
    solver, best = cp_model.CpSolver(), _Best(goal)
    solver.parameters.cp_model_presolve = presolve
    solver.parameters.num_workers = workers
    if workers == 1 and not any(each.sees_whole_plan for each in model.shop.objective.parts):
        # For completion times the linear relaxation is weak, and a lone worker is faster without.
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
        return _solve(context, model, goal, budget, workers=1, presolve=False)
    if status == cp_model.INFEASIBLE:
        names = " and ".join(dict.fromkeys(each.name for each in model.shop.all_constraints))
        if model.hint:
            raise CannotModelError(f"the model of {names or 'the shop'} rules out the start's plan")
        raise NoPlanError(f"it has proved that no plan keeps to {names}")
    return solver
