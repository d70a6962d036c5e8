"""Finding a front with any heuristic: first its ends, and then the widest gap, again and again."""

import contextlib
import itertools
import math
import numbers
from collections.abc import Callable, Iterator

import attrs

from hfs_core import (
    Evaluator,
    Heuristic,
    InputError,
    Instance,
    NoPlanError,
    Objective,
    Progress,
    Resolved,
    Result,
    TimeLimit,
    down_to,
    in_order,
    notice,
    resolve,
    solve,
    weighted_sum,
)
from hfs_front.fronts import Front, Objectives
from hfs_front.geometry import Point, covers, gaps

# Where a gap is split, and how much that promises as a share of the gap's width.
_SPLITS, _PROMISE_OF_CLOSING = ((0.5, 1.0), (0.75, 0.3)), 0.05
# An exact method may need every attempt to find a point, and again to close the gap beside it.
_RUNS_FOR_A_POINT = 2 * (len(_SPLITS) + 1)
_NO_LIMIT, _POINTS_FOR_A_SUM = 1e15, 2


def front(
    shop: Instance,
    objectives: Objectives,
    heuristic: str | Heuristic | Resolved | Callable[..., object] | None = None,
    seed: int = 0,
    time_limit: float | str | None = None,
    points: int = 10,
    *,
    evaluator: str | type[Evaluator] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Front:
    """Plans of which none is better than another in every objective. See `hfs_core.solve`.

    With the objectives a and b, it first solves ``a,b`` and ``b,a``, which give the ends. A search
    then solves some weighted sums. After that, it takes the widest gap between two neighbours, and
    asks for the least b with a at most at the middle of the gap. This is the ε-constraint method.
    A search starts from the neighbour that keeps the limit.

    If that gives nothing new, a later run has its limit at three quarters of the gap. The last has
    it just below the far neighbour, which finds a plan or closes the gap. The search ends when it
    has ``points`` plans, or no gap is left. The rest of a time limit goes to improving them. With
    more objectives, all but the last get limits. An objective may be a weighted sum.

    Each order of the objectives is compiled once, which takes some seconds.

    Parameters
    ----------
    objectives
        Two or more, as a list or as text such as ``"makespan,energy"``.
    time_limit
        For the whole front. The best plan for each objective is always searched for.
    points
        The most plans that are wanted.
    progress
        Called with the share of the work done. A true return value, or Ctrl-C, gives the front
        so far.
    """
    if not isinstance(shop, Instance):
        raise InputError(f"front takes an Instance, not a {type(shop).__name__}; see read()")
    found = Front(shop, objectives)
    if not isinstance(points, numbers.Integral) or points < len(found.objectives):
        count = len(found.objectives)
        raise InputError(f"{count} objectives need {count} or more points, not {points!r}")
    budget = _Budget.of(time_limit, shop)
    search = _Search(found, resolve(heuristic), seed, evaluator, progress, budget, points)
    try:
        search.find_ends()
        search.find_corners()
        search.fill_gaps()
        search.polish()
    except _Stopped:
        found.cut_short = "callback"
    except KeyboardInterrupt:
        if not found:
            raise
        found.cut_short = "interrupt"
        notice("interrupted; this is the front so far")
    # What a run proved of the first objective holds for every plan.
    found[:] = [attrs.evolve(each, lower_bound=search.lower_bound) for each in found]
    return found


class _Stopped(Exception):
    """The caller has seen enough."""


@attrs.define
class _Budget:
    """In seconds or in evaluations. With no limit, each run takes its heuristic's own budget."""

    total: float = math.inf
    clock: str = "wall"
    used: float = 0.0

    @classmethod
    def of(cls, time_limit: float | str | None, shop: Instance) -> "_Budget":
        if time_limit is None or time_limit == math.inf:
            return cls()
        limit = TimeLimit.parse(time_limit)
        return cls(limit.of(shop), limit.clock)

    @property
    def left(self) -> float:
        return max(self.total - self.used, 0)

    def share(self, runs: float) -> float | str | None:
        amount = self.left / runs
        if self.clock == "evaluations":
            return f"{math.ceil(amount)} evaluations"
        return (
            f"{amount:.6f} s cpu" if self.clock == "cpu" else None if amount == math.inf else amount
        )

    def charge(self, result: Result) -> None:
        spent = {"cpu": result.cpu_seconds, "evaluations": result.evaluations or 0}
        self.used += spent.get(self.clock, result.seconds)


@attrs.define
class _Search:
    found: Front
    heuristic: Resolved
    seed: int
    evaluator: str | type[Evaluator] | None
    progress: Callable[[Progress], object] | None
    budget: _Budget
    points: int
    lower_bound: float | None = None
    _reported: float = 0.0

    def find_ends(self) -> None:
        objectives = self.found.objectives
        for first in range(len(objectives)):
            # One end is enough to go on with.
            with contextlib.suppress(*[NoPlanError] * bool(self.found)):
                result = self._run(in_order(*objectives[first:], *objectives[:first]), None)
                self.lower_bound = self.lower_bound if first else result.lower_bound

    def find_corners(self) -> None:
        """A search moves more freely under a weighted sum than under a limit."""
        objectives, tried = self.found.objectives, set[tuple[Point, Point]]()
        has_sums = len(objectives) == 2 and all(e.goals[0].enough == -math.inf for e in objectives)
        for _ in range(self.points // _POINTS_FOR_A_SUM if has_sums and self._takes_start else 0):
            pairs = [pair for pair in itertools.pairwise(self.found.points) if pair not in tried]
            if not pairs or len(self.found) >= self.points or not self.budget.left:
                return
            low, far = max(pairs, key=lambda p: (p[1][0] - p[0][0]) * (p[0][1] - p[1][1]))
            tried.add((low, far))
            # Under these weights both neighbours cost about the same.
            slope = float(f"{(far[0] - low[0]) / (low[1] - far[1]):.2g}")
            weights = dict(zip(objectives, (1, slope), strict=True))
            with contextlib.suppress(NoPlanError):
                self._run(weighted_sum(weights), self.found[self.found.points.index(low)])

    def fill_gaps(self) -> None:
        tried: set[Point] = set()
        for _ in range(_RUNS_FOR_A_POINT * self.points * (len(self.found.objectives) - 1)):
            untried = list(self._attempts(tried))
            if not untried or len(self.found) >= self.points or not self.budget.left:
                return
            _, limits = max(untried)
            tried.add(limits)
            self._run_within(limits)

    def polish(self) -> None:
        """What is left of a time limit goes to the plans that were found."""
        if self.budget.total < math.inf and self._takes_start:
            for done, point in enumerate(points := list(self.found.points)):
                if self.budget.left:
                    self._run_within(point[:-1], len(points) - done)

    def _attempts(self, tried: set[Point]) -> Iterator[tuple[float, Point]]:
        """Limits on all objectives but the last, each with how much it promises.

        A limit just below the far side closes a gap, but may give almost the plan that is there.
        """
        spreads = [max(each) - min(each) or 1 for each in zip(*self.found.points, strict=True)]
        for low, far, high in gaps(self.found.points):
            width = math.hypot(*((b - a) / s for a, b, s in zip(low, far, spreads, strict=True)))
            below = tuple(map(_just_below, high[:-1]))
            inside = [each for each in tried if covers(each, below)]
            for share, promise in _SPLITS:
                sides = zip(low, far, below, strict=False)
                limits = tuple(min(a + share * (b - a), most) for a, b, most in sides)
                if not any(covers(limits, each) for each in inside):
                    yield promise * width, limits
            if below not in tried:
                yield _PROMISE_OF_CLOSING * width, below

    def _run_within(self, limits: Point, runs: int | None = None) -> None:
        *limited, last = self.found.objectives
        objective = in_order(*map(down_to, limited, limits), last, *limited)
        plans = zip(self.found.points, self.found, strict=True)
        within = [(point[-1], result) for point, result in plans if covers(point[:-1], limits)]
        start = min(within, key=lambda each: each[0])[1] if within and self._takes_start else None
        with contextlib.suppress(NoPlanError):
            self._run(objective, start, runs)

    @property
    def _takes_start(self) -> bool:
        return self.heuristic.heuristics[0].search and "start=" not in self.heuristic.name

    def _run(self, objective: Objective, start: Result | None, runs: int | None = None) -> Result:
        # About every second run finds a new point.
        runs = runs or 2 * max(self.points - len(self.found), 1)
        result = solve(
            self.found.instance.replace(objective=objective),
            self.heuristic,
            self.seed,
            self.budget.share(runs),
            self.evaluator,
            start=start.schedule if start else None,
            progress=self._report if self.progress else None,
        )
        self.budget.charge(result)
        self.found.add(result)
        self.found.evaluations += result.evaluations or 0
        if result.cut_short == "interrupt":
            raise KeyboardInterrupt
        if result.cut_short == "callback" or self._report(Progress(0.0, None)):
            raise _Stopped
        return result

    def _report(self, of_run: Progress) -> object:
        done = (len(self.found) + of_run.fraction) / self.points
        if 0 < self.budget.total < math.inf:
            done = self.budget.used / self.budget.total
        self._reported = min(max(self._reported, done), 1.0)
        return self.progress and self.progress(Progress(self._reported, None))


def _just_below(cost: float) -> float:
    return _NO_LIMIT if cost == math.inf else cost - max(1e-6, 1e-9 * abs(cost))
