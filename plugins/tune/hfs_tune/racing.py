"""The race: Optuna proposes candidates, and drops each as soon as it is clearly behind the best.

Nothing here depends on the clock or on the number of workers. So a second command makes the same
choices, finds their runs stored, and goes on where the first one stopped.
"""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterator

import attrs
import numpy as np
import optuna
from optuna.trial import TrialState

from hfs_bench import Runner
from hfs_core import HfsError, Resolved, notice
from hfs_core.toolkit import Floats
from hfs_tune.space import Space

HEAT_SIZE, FIRST_SHOPS = 8, 4
# After these the shops double. SciPy's test is slow for 8 to 13 differences with ties.
_EARLY_LOOKS = {0: FIRST_SHOPS, FIRST_SHOPS: 7}
_P_TO_DROP, _MOST_IDLE_HEATS = 0.1, 5


@attrs.define(eq=False)
class Candidate:
    """``gaps`` has, by shop, the percent above the default's cost."""

    heuristic: Resolved
    values: dict[str, object]
    gaps: dict[int, float] = attrs.field(factory=dict)
    error: str | None = None

    @property
    def gap(self) -> float:
        return float(np.mean([*self.gaps.values()])) if self.gaps else math.nan


class Race:
    """The budget counts shops: one for each candidate on each shop."""

    def __init__(
        self,
        runner: Runner,
        shops: int,
        space: Space,
        resolve: Callable[..., Resolved],
        seed: int,
    ) -> None:
        self._runner, self._shops, self._space, self._resolve = runner, shops, space, resolve
        self._seed, self._rng = seed % 2**32, np.random.default_rng(seed)
        self.best = self.default = Candidate(resolve(), {}, dict.fromkeys(range(shops), 0.0))
        self.candidates = {self.default.heuristic.name: self.default}

    @property
    def spent(self) -> int:
        return sum(len(each.gaps) for each in self.candidates.values())

    def run(self, budget: int, shares_scale: bool) -> None:
        """``shares_scale`` measures all shops by one scale, for costs that can be near 0."""
        default = self.default.heuristic
        self._costs = self._runner.costs([default], range(self._shops)).mean(axis=2)[0]
        if error := self._runner.errors.get(default.name):
            raise HfsError(f"{default.name} failed {error}")
        self._scales = self._costs
        if shares_scale or (self._costs <= 0).any():
            self._scales = np.full(self._shops, abs(self._costs).mean() or 1)
        with _quiet():
            study, idle = self._new_study(), 0
            while budget - self.spent >= self._shops and idle < _MOST_IDLE_HEATS:
                spent = self.spent
                self._heat(study, budget)
                idle = idle + 1 if self.spent == spent else 0

    def _new_study(self) -> optuna.Study:
        study = optuna.create_study(
            sampler=optuna.samplers.TPESampler(seed=self._seed, constant_liar=True),
            pruner=optuna.pruners.WilcoxonPruner(p_threshold=_P_TO_DROP),
        )
        values = self._space.defaults()
        default = optuna.trial.create_trial(
            params=values,
            distributions={name: self._space.ranges[name] for name in values},
            value=0,
            intermediate_values=self.default.gaps,
        )
        study.add_trial(default)
        return study

    def _heat(self, study: optuna.Study, budget: int) -> None:
        """Several candidates run the shops side by side, in an order of this heat's own."""
        running = dict(self._proposed(study) for _ in range(HEAT_SIZE))
        order, done = self._rng.permutation(self._shops).tolist(), 0
        while running and done < self._shops:
            shops = order[done : _EARLY_LOOKS.get(done, 2 * done)]
            done += len(shops)
            for trial in self._too_many(running, shops, budget):
                del running[trial]
                study.tell(trial, state=TrialState.FAIL)
            self._measure([*running.values()], shops)
            for trial, candidate in [*running.items()]:
                for shop in () if candidate.error else shops:
                    trial.report(candidate.gaps[shop], shop)
                if candidate.error or (done < self._shops and trial.should_prune()):
                    # Optuna takes the lowest value for that of a trial which has run every shop.
                    behind = math.nextafter(self.best.gap, math.inf)
                    study.tell(trial, max(self._expected_gap(running.pop(trial)), behind))
        for trial, candidate in running.items():
            study.tell(trial, candidate.gap)
        best = min([self.best, *running.values()], key=lambda each: round(each.gap, 9))
        if best is not self.best:
            self.best = best
            notice(f"the best so far is {best.heuristic.name}: {best.gap:+.2f}% in training")

    def _proposed(self, study: optuna.Study) -> tuple[optuna.Trial, Candidate]:
        trial = study.ask({**self._space.ranges})
        values = self._space.rounded(trial.params)
        heuristic = self._resolve(**values)
        return trial, self.candidates.setdefault(heuristic.name, Candidate(heuristic, values))

    def _too_many(
        self, running: dict[optuna.Trial, Candidate], shops: list[int], budget: int
    ) -> list[optuna.Trial]:
        """The last ones give way, so that the budget lets a candidate run every shop."""
        ranked = sorted(running, key=lambda trial: self._expected_gap(running[trial]))
        left, kept = budget - self.spent, set[Candidate]()
        for place, candidate in enumerate(running[trial] for trial in ranked):
            if candidate not in kept:
                kept.add(candidate)
                left -= len({*(shops if place else range(self._shops))} - candidate.gaps.keys())
            if left < 0:
                return ranked[place:]
        return []

    def _measure(self, candidates: list[Candidate], shops: list[int]) -> None:
        if not (candidates := [each for each in dict.fromkeys(candidates) if not each.error]):
            return
        costs = self._runner.costs([each.heuristic for each in candidates], shops).mean(axis=2)
        gaps: Floats = 100 * (costs - self._costs[shops]) / self._scales[shops]
        for candidate, row in zip(candidates, gaps.tolist(), strict=True):
            candidate.gaps |= zip(shops, row, strict=True)
            candidate.error = self._runner.errors.get(candidate.heuristic.name)

    def _expected_gap(self, candidate: Candidate) -> float:
        """Over all shops, from its distance to the best on those that it has run."""
        if candidate.error or not candidate.gaps:
            return math.inf
        behind = np.mean([gap - self.best.gaps[shop] for shop, gap in candidate.gaps.items()])
        return self.best.gap + float(behind)


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Optuna logs each trial, and warns of the options that it still calls experimental."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
