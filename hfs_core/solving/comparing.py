"""Several heuristics on one shop: ``hfs compare``, and its twin in Python."""

import contextlib
from collections.abc import Callable, Iterable

from hfs_core.decoding.evaluator import Evaluator
from hfs_core.decoding.run import Progress
from hfs_core.errors import HfsError, notice
from hfs_core.loading.registry import plugins
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Objective
from hfs_core.model.result import Result
from hfs_core.solving.binding import HeuristicLike
from hfs_core.solving.solve import check_settings, resolve, solve


class Comparison(list[Result]):
    """The results, best first. ``failures`` has the reason of each heuristic that gave none."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.failures = instance, dict[str, str]()

    @property
    def lower_bound(self) -> int | float | None:
        costing = Costing(self.instance)
        known = None if costing.bound is None else costing.to_units(costing.bound)
        return max((r.lower_bound for r in self if r.lower_bound is not None), default=known)

    def _repr_html_(self) -> str:
        from hfs_views import notebook

        return notebook.comparison_html(self)


def compare(
    instance: Instance,
    heuristics: HeuristicLike | Iterable[HeuristicLike] = (),
    seed: int = 0,
    time_limit: float | str | None = None,
    evaluator: str | type[Evaluator] | None = None,
    *,
    objective: Objective | str | None = None,
    _around: Callable[
        [str], contextlib.AbstractContextManager[Callable[[Progress], None] | None]
    ] = lambda _label: contextlib.nullcontext(),
) -> Comparison:
    """Run the heuristics on one shop; by default, all that are installed. See `solve`.

    It gives a list of results, best first. The list's ``failures`` has the reason of each heuristic
    that failed.
    """
    check_settings(seed, time_limit, evaluator)
    shop = instance if objective is None else instance.replace(objective=objective)
    if isinstance(heuristics, str) or not isinstance(heuristics, Iterable):
        heuristics = [heuristics]
    usable = [n for n, each in plugins().heuristics.items() if shop.has_due or not each.needs_due]
    # Two functions may have one name, as lambdas do, and both must run.
    wanted = [(each.name, each) for each in dict.fromkeys(map(resolve, heuristics))]
    wanted = wanted or [(name, name) for name in usable]  # type: ignore[misc]
    found = Comparison(shop)
    try:
        for number, (name, each) in enumerate(wanted, 1):
            try:
                with _around(f"{name} ({number} of {len(wanted)})") as progress:
                    found.append(solve(shop, each, seed, time_limit, evaluator, progress=progress))
            except HfsError as error:
                found.failures[name] = str(error)
            if found and found[-1].cut_short == "interrupt":
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        notice(f"interrupted after {len(found) + len(found.failures)} of {len(wanted)} heuristics")
    found.sort(key=lambda result: (result.schedule.goal_costs, result.makespan, result.seconds))
    return found
