"""The Python side of the kernels: their arrays, and loading a plan or a list into them."""

from typing import Any

import numpy as np

from hfs_anneal.kernels.draws import new_stream
from hfs_anneal.kernels.energy import Energy
from hfs_anneal.kernels.list_lanes import LOWEST, Lists, decode_lists, walk_lists
from hfs_anneal.kernels.plan import COST, MAKESPAN, NO_COST, Best, Plan, settle
from hfs_anneal.kernels.plan_lanes import Room, walk_plan
from hfs_anneal.kernels.plan_moves import GUEST_ONTO, MACHINE_CHOICE, Mix, Moves
from hfs_anneal.kernels.shop import MACHINES
from hfs_anneal.plans.arrays import Arrays
from hfs_core import Costing, Schedule
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, aligned_zeros, ready

_NOISE_DRAWS = 2048


class Annealing:
    """Holds a job list and a plan on their way, and the best plan that it has ever held."""

    def __init__(self, costing: Costing, arrays: Arrays, rng: np.random.Generator) -> None:
        self._instance, self._shop = costing.instance, arrays.shop
        jobs, stages = self._instance.times.shape
        machines, dtype = int(self._shop.stages[:, MACHINES].max()), self._shop.times.dtype

        def cells(*shape: int) -> Ints:
            return np.zeros(shape, np.int64)

        def rows(*shape: int) -> Any:
            return aligned_zeros((*shape, LANES), dtype)

        self.plan = Plan(
            order=cells(stages, jobs),
            place=cells(stages, jobs),
            machine=cells(stages, jobs),
            start=cells(stages, jobs),
            arrival=cells(stages + 1, jobs),
            last_ends=np.zeros(stages),
            first=cells(stages),
            free=cells(machines),
            setups_at=cells(machines),
        )
        self.plan.arrival[0] = self._instance.release
        score, tables = np.array([NO_COST, NO_COST]), cells(2, stages, jobs)
        self._best = Best(int(costing.kind), arrays.target, costing.weights.copy(), score, *tables)
        self._moves = Moves(rows(MACHINE_CHOICE + 1), rows(stages, GUEST_ONTO + 1))
        noise = rng.gumbel(size=_NOISE_DRAWS)
        self.room = Room(
            rows(jobs), rows(machines), rows(machines), np.zeros(LANES), noise, new_stream(rng)
        )
        self._lists = Lists(
            np.arange(jobs), cells(jobs), np.zeros(2), rows(jobs), rows(jobs, 3), thrift=0
        )

    def compile(self, energy: Energy, mix: Mix) -> None:
        self._settle = ready(settle, self._shop, self.plan, self._best, 0)
        self._decode = ready(decode_lists, *self._for_lists(energy), False)
        self._walk_lists = ready(walk_lists, *self._for_lists(energy), 0, 0.0)
        self._walk_plan = ready(walk_plan, *self._for_plan(energy), mix, 0, 0.0)

    @property
    def score(self) -> tuple[int, int]:
        """The best plan's cost and makespan."""
        return int(self._best.score[COST]), int(self._best.score[MAKESPAN])

    @property
    def best_list(self) -> Ints:
        """Of those since `take_list`."""
        return self._lists.best.copy()

    @property
    def lowest_list_energy(self) -> float:
        return float(self._lists.energies[LOWEST])

    def best_schedule(self) -> Schedule:
        return Schedule(self._instance, self._best.start.T, self._best.machine.T)

    def list_energies(self, lists: Ints, energy: Energy, thrift: int) -> Any:
        """Of up to `LANES` lists. The plan takes the first one's orders, and is not settled."""
        self._lists = self._lists._replace(thrift=thrift)
        self._lists.lanes[:] = lists[np.arange(LANES) % len(lists)].T
        self._decode(*self._for_lists(energy), True)
        return self.room.energies[: len(lists)].copy()

    def take_list(self, sequence: Ints, energy: Energy, thrift: int) -> None:
        """Go on from this list, and from the plan that it decodes to."""
        self._lists.energies[:] = self.list_energies(sequence[None], energy, thrift)
        self._lists.present[:] = self._lists.best[:] = sequence
        self._settle_all()

    def plan_best_list(self, energy: Energy) -> None:
        self.list_energies(self._lists.best[None], energy, self._lists.thrift)
        self._settle_all()

    def take_plan(self, start: Ints, machine: Ints) -> None:
        """Go on from these ``[stage, job]`` tables, of which only the orders and machines count."""
        # A job that skips a stage gets a place there that suits its other operations.
        begun = np.where(machine >= 0, start, 0)
        entry = np.where(machine >= 0, start, begun.max()).min(axis=0)
        keys = np.maximum(np.maximum.accumulate(begun), entry)
        self.plan.order[:], self.plan.machine[:] = keys.argsort(axis=1, kind="stable"), machine
        self._settle_all()

    def take_best_plan(self) -> None:
        self.take_plan(self._best.start, self._best.machine)

    def walk_lists(self, energy: Energy, steps: int, temperature: float) -> None:
        self._walk_lists(*self._for_lists(energy), steps, temperature)

    def walk_plan(self, energy: Energy, mix: Mix, steps: int, temperature: float) -> int:
        """Gives the number of moves made."""
        return int(self._walk_plan(*self._for_plan(energy), mix, steps, temperature))

    def _settle_all(self) -> None:
        self.plan.first[:] = 0
        self._settle(self._shop, self.plan, self._best, 0)

    def _for_lists(self, energy: Energy) -> tuple[Any, ...]:
        return self._shop, self.plan, self._lists, self.room, energy

    def _for_plan(self, energy: Energy) -> tuple[Any, ...]:
        return self._shop, self.plan, self._best, self._moves, self.room, energy
