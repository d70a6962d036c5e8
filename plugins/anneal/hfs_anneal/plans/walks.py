"""A job list and a plan on their way, and the best plan that has been held."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hfs_anneal.budget import Slice
from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.plan_walk import COST, MAKESPAN, Energy, Walker, walk
from hfs_anneal.kernels.single_moves import new_mix
from hfs_anneal.scaling import mean_time
from hfs_core import NoPlanError, Plan, Schedule
from hfs_core.toolkit import NO_PLAN, Ints
from hfs_numba.kernels import LANES, compiled_plan, ready

_NOISE_DRAWS = 2048
# In a list's plan, a machine that needs less work and setup for a job is worth a later end.
WORK_WEIGHT = 1
# A move is given up if it delays later work by so many mean times, beside the temperature's part.
_GIVE_UP = 0.25


class Walking:
    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self.plan, jobs = plan, plan.instance.n_jobs
        self._walker = Walker(
            np.arange(jobs),
            np.arange(jobs),
            np.zeros(1),
            np.array([NO_PLAN, NO_PLAN]),
            np.zeros_like(plan.order),
            np.zeros_like(plan.order),
            np.zeros(LANES),
            rng.gumbel(size=_NOISE_DRAWS),
            new_stream(rng),
            plan.batch,
        )
        self._state = compiled_plan(plan), self._walker
        self.mix, self._patience = new_mix(plan, False), _GIVE_UP * mean_time(plan.instance)
        self._walk = ready(walk, *self._state, self.mix, Energy(0.0, 0.0, 0.0), False, 0, 0.0, 0)

    @property
    def score(self) -> tuple[int, int]:
        """The best plan's cost and makespan."""
        return int(self._walker.best_score[COST]), int(self._walker.best_score[MAKESPAN])

    @property
    def best_list(self) -> Ints:
        """Of those since `take_list`."""
        return self._walker.best_list.copy()

    def best_schedule(self) -> Schedule | None:
        if self.score[MAKESPAN] == NO_PLAN:
            return None
        return Schedule(self.plan.instance, self._walker.best_start.T, self._walker.best_machine.T)

    def take_list(self, sequence: Ints) -> None:
        self._walker.present_list[:] = self._walker.best_list[:] = sequence
        self._walker.lowest_list_energy[0] = np.inf

    def plan_best_list(self) -> bool:
        """Go on from the plan of the best list. False if it has none."""
        return self._take(lambda: self.plan.take_sequence(self._walker.best_list, WORK_WEIGHT))

    def take_schedule(self, schedule: Schedule | None) -> bool:
        """Go on from its orders and machines. False if they give no plan."""
        if schedule is None:
            return False
        # Where jobs hold each other up, the same orders can give a worse plan.
        self._note(schedule.cost_ticks, schedule.makespan_ticks, schedule)
        return self._take(lambda: self.plan.take_schedule(schedule))

    def run(self, energy: Energy, on_lists: bool, steps: int, temperature: float) -> None:
        self.plan.arrays.work_weight[0] = WORK_WEIGHT
        give_up = 1 + int(min(self._patience + 2 * temperature, 2**40))
        if self.plan.batch == 1:
            self.mix.learn()
        self._walk(*self._state, self.mix, energy, on_lists, steps, temperature, give_up)

    def _take(self, take: Callable[[], None]) -> bool:
        with contextlib.suppress(NoPlanError):
            take()
            scores = self.plan.scores
            self._note(scores.cost[0], scores.makespan[0], self.plan)
            return True
        return False

    def _note(self, cost: int, makespan: int, times: Plan | Schedule) -> None:
        if (cost, makespan) < self.score:
            walker = self._walker
            walker.best_score[:] = cost, makespan
            walker.best_start[:], walker.best_machine[:] = times.start.T, times.machine.T


class PlanWalk(NamedTuple):
    """On lists or on the plan."""

    walking: Walking
    on_lists: bool
    energy: Energy
    temperatures: tuple[float, float]
    counts_itself: bool = True

    @property
    def step_work(self) -> float:
        return self.walking.plan.nominal_seconds[self.on_lists]

    @property
    def step_evaluations(self) -> int:
        return self.walking.plan.batch

    def run(self, part: Slice) -> None:
        self.walking.run(self.energy, self.on_lists, part.steps, part.between(*self.temperatures))
