"""The best schedule in the time given. Numba is imported when the search first runs, not here."""

from importlib.util import find_spec

from hfs_core import Context, Heuristic, MissingDependency, Schedule, heuristic, hookimpl, parameter


@heuristic(source="hfs", preference=100, rule="refuses", search=True, objectives="any")
def anneal(
    context: Context,
    start: str | None = parameter(None, names_heuristic=True),
    workers: int = parameter(1, minimum=1, maximum=256),
    effort: float = parameter(1.0, minimum=0, maximum=10**9),
) -> Schedule:
    """Anneal one job list, then the order at every stage; the best choice for a real plan.

    Without a time limit it has a budget of work, so that a seed always gives the same schedule.
    That takes about 4 ms for each job and stage, up to about 10 s. Setups add a third to it, and
    several objectives in order up to twice as much again. Every temperature follows from the
    shop's times, or from the costs that it sees, so the unit does not matter.

    Under an objective on completion times of your own, or with only ``no_wait`` or ``blocking``,
    it anneals only the job list. With skipped stages or more than 64 machines a stage, it scores
    one list at a time, and so gets less far.

    Parameters
    ----------
    start
        A heuristic to start from. It gets at most half of a time limit, or a tenth if it is a
        search. By default NEH, or a simple order where that would take too long.
    workers
        Independent searches, each on a core of its own and each with the whole budget.
    effort
        Scales the default budget of work. A time limit takes the budget's place.
    """
    with context.off_clock():
        from hfs_anneal.running import run

    return run(context, start, workers, effort)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    if find_spec("numba") is None:
        raise MissingDependency(
            "anneal needs Numba, which is not installed. hfs leaves it out where it knows "
            "of no wheel for the Python and the platform. If there is one now, "
            "add the package numba to this environment"
        )
    return [anneal]
