"""Setting up the weighing of one shop's plans, beside its engine."""

import types
from collections.abc import Sequence

import numpy as np

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Objective, PlanObjective
from hfs_core.model.plan_costs import blaming_objective, goal_weights, setups_within, tables_of
from hfs_core.model.timed_plan import empty_plan
from hfs_core.timing.compiler import Bound, Compiler, Function, Replacements, rewritten
from hfs_core.timing.engine import Engine
from hfs_core.timing.floor import NONE
from hfs_core.weighing import delays, showing, weigh
from hfs_core.weighing.completions import as_plan_objective, slopes_keep_limit
from hfs_core.weighing.open_hours import OpenHours, open_hours

_SLOPES_OF_AN_OPERATION = 4
# In the search for delays, each goal counts this much of the one before it.
_LATER_GOAL = 1e-6


def plan_parts(instance: Instance) -> list[PlanObjective]:
    return [as_plan_objective(each, instance.objective) for each in instance.objective.parts]


def waits_on_purpose(instance: Instance) -> bool:
    return any(isinstance(e, PlanObjective) and e.waiting for e in instance.objective.parts)


def alike_for_objective(instance: Instance, stage: int) -> bool:
    """Whether the cost is the same on any free machine of the stage."""
    with blaming_objective(instance.objective):
        return all(
            each.treats_machines_alike and each.treats_machines_alike(instance, stage)
            for each in plan_parts(instance)
        )


def nothing_weighed() -> weigh.Weighed:
    """For a shop whose objective needs only completion times."""
    return weigh.Weighed(np.zeros((1, 0)), *np.zeros((2, 0), np.int64))


def new_scales(
    engine: Engine, compiler: Compiler, sequences: Ints, completions: Ints
) -> tuple[Bound, weigh.Weighed]:
    """`weigh.weigh` for this engine and these rows of sequences, and where it writes."""
    shop, floor, parts = engine.instance, engine.floor, plan_parts(engine.instance)
    (jobs, stages), size, waits = shop.times.shape, shop.times.size, waits_on_purpose(shop)
    hours, weights, visits = open_hours(shop), goal_weights(shop.objective), shop.times > 0
    plan = empty_plan(jobs, shop.machines, _SLOPES_OF_AN_OPERATION * size * len(parts) * waits)
    plan.last_stage[:] = np.where(visits, np.arange(stages), NONE).max(axis=1)
    after, proposed, no_delay, placed_delay = np.zeros((4, size), np.int64)
    places_again, cells = waits and shop.is_constrained, sum(weights.shape)
    find_delays = engine.place  # It only fills the place of one that is never called.
    if waits:
        delaying = _delaying(engine, compiler, hours, plan.slopes, after, proposed)
        find_delays = compiler.bind(delays.find_delays, delaying)
    out = weigh.Weighed(
        costs=np.zeros((len(sequences), cells)),
        completion=np.zeros(jobs, np.int64),
        delay=placed_delay if places_again else proposed,
    )
    shown = showing.Showing(
        floor.machines,
        floor.first_machine,
        hours,
        shop.ticks_per_unit,
        takes_place=visits.T.ravel().astype(np.int64),
        final=np.where(plan.last_stage == NONE, NONE, plan.last_stage * jobs + np.arange(jobs)),
        release=shop.release.copy(),
        setups_within=setups_within(shop),
        has_loads=np.isin(np.arange(stages), list(shop.stages_with_loads)).astype(np.int64),
        highest=np.zeros(jobs, np.int64),
        presence=np.zeros(jobs, np.int64),
        completion=out.completion,
    )
    state = weigh.Weighing(
        out,
        early=_placed(engine),
        waited=_placed(Engine(shop, compiler) if places_again else engine),
        showing=shown,
        plan=(plan,),
        tables=tuple(tables_of(each, shop) for each in parts),
        sequences=sequences,
        completions=completions,
        weights=weights,
        enough=np.array([goal.enough for goal in shop.objective.goals]),
        urgency=_urgency(shop.objective),
        slopes_until=np.zeros(len(parts), np.int64),
        find_delays=find_delays,
        after=after,
        proposed=proposed,
        no_delay=no_delay,
        waited_costs=np.zeros((1, cells)),
    )
    replacements = {**composed(parts), "WAITS": waits, "PLACES_AGAIN": places_again}
    return compiler.bind(weigh.weigh, state, replacements), out


def _urgency(objective: Objective) -> Floats:
    """Most slopes cannot tell where a limit is reached. So a first attempt leaves those out."""
    goals, weights = objective.goals, goal_weights(objective)
    every = _LATER_GOAL ** np.arange(len(goals))
    counts = np.array([goal.enough == -np.inf or slopes_keep_limit(goal) for goal in goals])
    relaxed = counts * _LATER_GOAL ** (counts.cumsum() - counts)
    return np.array([every] if counts.all() else [relaxed, every]) @ weights


def _placed(engine: Engine) -> weigh.Placed:
    return weigh.Placed(engine.place, engine.floor.tasks, engine.floor.order, engine.floor.status)


def _delaying(
    engine: Engine, compiler: Compiler, hours: OpenHours, slopes: Floats, after: Ints, delay: Ints
) -> delays.Delaying:
    shop, size, rounds = engine.instance, len(delay), compiler.records(delays.Round, 1)
    rounds[0].moves_whole_jobs = shop.goes_job_by_job
    return delays.Delaying(
        engine.floor.tasks,
        after,
        engine.floor.first_machine,
        hours,
        shop.ticks_per_unit,
        slopes,
        delay,
        touched=np.zeros(size, np.int64),
        rounds=rounds,
        nodes=compiler.records(delays.Node, size),
        brakes=compiler.records(delays.Brake, len(slopes)),
        room=np.zeros(len(slopes)),
        force=np.zeros(size),
        flow=np.zeros((size, 2)),
        frontier=np.zeros(size, np.int64),
        reached=np.zeros(size, np.int64),
    )


def composed(parts: Sequence[PlanObjective]) -> Replacements:
    """The functions that call each part's own, and the switches for what those read."""
    names: dict[str, object] = {"__name__": __name__}
    costs = "def cost_parts(tables, plan, costs, row, first):"
    slopes = "def note_slopes(tables, plan, until):"
    for number, part in enumerate(parts):
        names |= {f"cost_{number}": part.cost, f"waiting_{number}": part.waiting}
        costs += f"\n costs[row, first + {number}] = cost_{number}(tables[{number}], plan)"
        slopes += f"\n waiting_{number}(tables[{number}], plan)" * bool(part.waiting)
        slopes += f"\n until[{number}] = plan.slope_count[0]"
    exec(compile(f"{costs}\n{slopes}", __file__, "exec"), names)
    found: dict[Function | str, Function | bool] = {
        each: names[each.__name__]  # type: ignore[misc]
        for each in (weigh.cost_parts, weigh.note_slopes)
    }
    read = _names_read([f for part in parts for f in (part.cost, part.waiting) if f])
    for switch, fields in showing.FIELDS.items():
        found[switch] = read is None or not read.isdisjoint(fields)
    return found


def _names_read(functions: Sequence[Function]) -> set[str] | None:
    """By the functions and their helpers. None if some code cannot be seen."""
    names = set[str]()
    hidden: list[object] = [f for f in functions if not isinstance(f, types.FunctionType)]

    def note(function: types.FunctionType) -> Function:
        codes = [function.__code__]
        for code in codes:
            codes += [each for each in code.co_consts if isinstance(each, types.CodeType)]
            names.update(code.co_names, (c for c in code.co_consts if isinstance(c, str)))
        used = [function.__globals__.get(name) for name in function.__code__.co_names]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        # Such as a decorated helper, or one that is called through its module.
        hidden.extend(each for each in used if hasattr(each, "__wrapped__") or _is_own_module(each))
        return function

    for each in functions:
        rewritten(each, {}, note)
    return None if hidden else names


def _is_own_module(value: object) -> bool:
    return isinstance(value, types.ModuleType) and value.__name__ not in ("math", "numpy")
