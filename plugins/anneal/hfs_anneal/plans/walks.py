"""A job list and a plan on their way, and the best plan that has been held."""

import contextlib
from collections.abc import Callable

import numpy as np

from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.plan_walk import MAKESPAN, SETUPS, Energy, Walker, walk
from hfs_anneal.kernels.single_moves import new_mix
from hfs_core import NoPlanError, Plan, Schedule
from hfs_core.toolkit import NO_PLAN, Floats, Ints
from hfs_numba.kernels import LANES, compiled_plan, ready

_NOISE_DRAWS, _RISES_KEPT = 2048, 512
# In a list's plan, a machine that needs less work and setup for a job is worth a later end.
WORK_WEIGHT = 1


class Walking:
    """A *rank* has a plan's cost under each goal, its `MAKESPAN` and its `SETUPS`."""

    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self.plan, jobs, compiled = plan, plan.instance.n_jobs, compiled_plan(plan)
        keys, self.work_weight = len(compiled.ranks), WORK_WEIGHT
        self._walker = Walker(
            present_list=np.arange(jobs),
            best_list=np.arange(jobs),
            lowest_list_energy=np.zeros(1),
            present_rank=np.zeros(keys),
            rises=np.zeros((keys, _RISES_KEPT)),
            rise_counts=np.full(keys, -1),
            best_rank=np.full(keys, float(NO_PLAN)),
            best_start=np.zeros_like(plan.order),
            best_machine=np.zeros_like(plan.order),
            energies=np.zeros(LANES),
            noise=rng.gumbel(size=_NOISE_DRAWS),
            stream=new_stream(rng),
            batch=plan.batch,
        )
        self._state, self.mix = (compiled, self._walker), new_mix(plan, False)
        self._still = Energy(np.zeros(keys), np.zeros(keys))
        self._walk = ready(walk, *self._state, self.mix, self._still, False, 0, 0.0, 0)

    @property
    def best_rank(self) -> Floats:
        return self._walker.best_rank

    @property
    def best_list(self) -> Ints:
        """Of those since `take_list`."""
        return self._walker.best_list.copy()

    def best_schedule(self) -> Schedule | None:
        if self.best_rank[MAKESPAN] == NO_PLAN:
            return None
        return Schedule(self.plan.instance, self._walker.best_start.T, self._walker.best_machine.T)

    def take_list(self, sequence: Ints) -> None:
        self._walker.present_list[:] = self._walker.best_list[:] = sequence
        self._walker.lowest_list_energy[0] = np.inf

    def plan_best_list(self) -> bool:
        """Go on from the plan of the best list. False if it has none."""
        return self._take(lambda: self.plan.take_sequence(self._walker.best_list, self.work_weight))

    def take_schedule(self, schedule: Schedule | None) -> bool:
        """Go on from its orders and machines. False if they give no plan."""
        if schedule is None:
            return False
        # Where jobs hold each other up, the same orders can give a worse plan.
        rank = *schedule.goal_costs, schedule.makespan_ticks
        self._note(rank, schedule.start.T, schedule.machine.T)
        return self._take(lambda: self.plan.take_schedule(schedule))

    def serve_by_arrival(self, stage: int) -> None:
        """Let the best plan's machines of a stage take their jobs as they come, if that is free."""
        if (best := self.best_schedule()) and stage not in best.instance.stages_with_loads:
            start = best.start.copy()
            start[:, stage] = best.arrival[:, stage]
            by_arrival = Schedule(best.instance, start, best.machine)
            self._take(lambda: self.plan.take_schedule(by_arrival), wins_ties=True)

    def run(
        self, energy: Energy, on_lists: bool, steps: int, temperature: float, give_up: int
    ) -> None:
        self.plan.arrays.work_weight[0] = self.work_weight
        if self.plan.batch == 1:
            self.mix.learn()
        self._walk(*self._state, self.mix, energy, on_lists, steps, temperature, give_up)

    def probe(self, on_lists: bool, steps: int) -> None:
        """Try moves and take none, for their `rises`. Later walks note their own too."""
        self._walker.rise_counts[:] = 0
        self.run(self._still, on_lists, steps, 0.0, 0)

    def rises(self, key: int) -> Floats:
        """By how much the latest candidates raised this key, of those that did."""
        return self._walker.rises[key, : self._walker.rise_counts[key]]

    def _take(self, take: Callable[[], None], wins_ties: bool = False) -> bool:
        with contextlib.suppress(NoPlanError):
            take()
            arrays, rank = self.plan.arrays, self.plan.scores.rank(0)
            self._note(rank, arrays.start + arrays.delay, arrays.machine, wins_ties)
            return True
        return False

    def _note(
        self, rank: tuple[float, ...], start: Ints, machine: Ints, wins_ties: bool = False
    ) -> None:
        found, best = [*map(float, rank)], self.best_rank[:SETUPS].tolist()
        if found < best or (wins_ties and found == best):
            # Its setups are found when a walk stands on it.
            self._walker.best_rank[:] = *rank, np.inf
            self._walker.best_start[:], self._walker.best_machine[:] = start, machine
