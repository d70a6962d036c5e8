"""Optimal schedules and proofs for small shops, with OR-Tools CP-SAT."""

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import starting_schedule


@heuristic(source="OR-Tools CP-SAT (Perron and Didier)", preference=5, rule="refuses", search=True)
def cpsat(
    context: Context,
    start: str = parameter("dispatch", names_heuristic=True),
    workers: int = parameter(1, minimum=1, maximum=256),
) -> Schedule:
    """Search for the optimum and prove it; for 10 seconds unless given a time limit."""
    with context.off_clock():
        from hfs_cpsat.search import improve

    return improve(context, starting_schedule(context, start), workers)


@hookimpl
def hfs_heuristics() -> list[Heuristic]:
    return [cpsat]
