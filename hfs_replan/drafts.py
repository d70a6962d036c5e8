"""From where and when operations should run, to a schedule that keeps the work that has started."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hfs_core import Instance, Schedule, evaluator
from hfs_core.engine import Compiler, Engine, EngineEvaluator
from hfs_core.model.schedule import load_leaders
from hfs_core.timing.floor import ANY_LOAD, ANY_MACHINE, LOWEST_NUMBER, NONE
from hfs_core.toolkit import Ints

Cells: TypeAlias = NDArray[np.bool_]
# So few operations are placed in Python sooner than compiled code is loaded.
_FEW_OPERATIONS = 100


class Draft(NamedTuple):
    """Tables ``[job, stage]``. An operation takes its turn at its ``start``, or when it arrives.

    On a given machine it starts no earlier than that. With `ANY_MACHINE` it starts as early as its
    turn allows, where it ends earliest.
    """

    start: Ints
    machine: Ints

    @classmethod
    def of(cls, schedule: Schedule) -> "Draft":
        return cls(schedule.start, schedule.machine)

    def but(self, cells: Cells, start: Ints | int, machine: Ints | int) -> "Draft":
        return Draft(np.where(cells, start, self.start), np.where(cells, machine, self.machine))


class Timer:
    """Times drafts on the engine."""

    def __init__(self, shop: Instance) -> None:
        scorer = evaluator(shop) if shop.times.size > _FEW_OPERATIONS else None
        compiler = scorer.decoder.compiler if isinstance(scorer, EngineEvaluator) else Compiler()
        self.shop, self.engine = shop, Engine(shop, compiler)
        self.engine.floor.status[0].ties = LOWEST_NUMBER

    def timed(self, draft: Draft) -> Draft | None:
        """The starts and machines that the draft leads to, or None if it has no plan."""
        engine = self.engine
        self.ask_for(draft)
        if not self.shop.goes_job_by_job:
            is_placed = self._stage_by_stage(draft)
        else:
            # The turns may ask for a circle of waiting, which whole jobs in a row do not.
            turns = np.maximum.accumulate(draft.start * engine.is_open.T, axis=1)
            entry = turns[np.arange(len(turns)), engine.is_open.argmax(axis=0)]
            is_placed = any(
                engine.place_after(len(engine.fixed), in_turn(engine.is_open.T, keys)) == NONE
                for keys in (turns, np.broadcast_to(entry[:, None], turns.shape))
            )
        return Draft(engine.table("start"), engine.table("machine")) if is_placed else None

    def ask_for(self, draft: Draft) -> None:
        is_given = draft.machine != ANY_MACHINE
        load = np.where(is_given, load_leaders(self.shop, *draft), ANY_LOAD)
        self.engine.ask_for(draft.machine, draft.start * is_given, load)

    def _stage_by_stage(self, draft: Draft) -> bool:
        engine, count = self.engine, len(self.engine.fixed)
        if engine.place(0, count) != NONE:
            return False
        for stage, is_open in enumerate(engine.is_open):
            jobs = np.flatnonzero(is_open)
            arrival = engine.read("queued", numbers := stage * self.shop.n_jobs + jobs)
            turn = np.maximum(draft.start[jobs, stage], arrival)
            order = np.lexsort((arrival, draft.machine[jobs, stage] >= 0, turn))
            if engine.place_after(count, numbers[order]) != NONE:
                return False
            count += len(jobs)
        return True


def in_turn(cells: Cells, turns: Ints) -> Ints:
    """The engine's numbers of these operations: by turn, then by job, then by stage."""
    job, stage = np.nonzero(cells)
    return (stage * len(cells) + job)[turns[cells].argsort(kind="stable")]
