"""Keeping the hardest of many shops, in the spirit of Fernandez-Viagas and Framinan (2020)."""

import math
import sys
from collections.abc import Iterable, Sequence

from hfs_core import HfsError, InputError, Instance, NoPlanError, notice, resolve, solve

JUDGES = ("neh", "jbh2", "mch(x=2)", "ig(iterations=2)")
"""Good and quick heuristics of different kinds. None depends on the clock."""


def checked_judges(given: str | Iterable[str] | None) -> list[str]:
    specs = [given] if isinstance(given, str) else list(given or JUDGES)
    try:
        judges = list(dict.fromkeys(resolve(each).name for each in specs))
    except InputError as error:
        raise InputError(f"a judge of hard shops cannot run: {error}") from None
    if len(judges) < 2:
        raise InputError("hard shops need at least two different judges")
    return judges


def hardness(costs: Sequence[float], bound: float | None) -> float:
    """The geometric mean of two gaps: from the bound to the best cost, and from there to the mean.

    Both are shares of the mean cost. So a shop is easy if a judge reaches the bound, and also if
    all agree. Without a bound, only the second gap counts.
    """
    best, mean = min(costs), sum(costs) / len(costs)
    scale = sum(map(abs, costs)) / len(costs) or 1
    spread = max(mean - best, 0) / scale
    return spread if bound is None else math.sqrt(spread * (best - bound) / scale)


def hardest(shops: list[Instance], count: int, judges: list[str]) -> list[Instance]:
    """In the order in which they were drawn. A shop that a judge cannot plan is never kept."""
    judged = {}
    for number, shop in enumerate(_with_progress(shops)):
        try:
            results = [solve(shop, judge) for judge in judges]
        except NoPlanError:
            continue
        except HfsError as error:
            raise type(error)(f"{shop.name}: {error}; other judges may suit it") from error
        if any(each.cut_short == "interrupt" for each in results):
            raise KeyboardInterrupt
        bounds = [each.lower_bound for each in results if each.lower_bound is not None]
        judged[number] = hardness([each.cost for each in results], max(bounds, default=None))
    if len(judged) < count:
        raise InputError(f"the judges found plans for only {len(judged)} of the {len(shops)} shops")
    kept = sorted(judged, key=judged.__getitem__, reverse=True)[:count]
    if easy := sum(not judged[number] for number in kept):
        notice(
            f"{easy} of the {count} kept shops are easy: a judge reached the bound, or all agreed. "
            "Draw more, or take another size"
        )
    return [shops[number] for number in sorted(kept)]


def _with_progress(shops: list[Instance]) -> Iterable[Instance]:
    if not sys.stderr.isatty():
        return shops
    from rich import console, progress

    return progress.track(shops, "judging", console=console.Console(stderr=True), transient=True)
