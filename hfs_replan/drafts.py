"""From where and when operations should run, to a schedule that keeps the work that has started."""

from typing import NamedTuple

import numpy as np

from hfs_core import NEVER, Evaluator, Instance, Schedule, evaluator
from hfs_core.engine import Compiler, Engine, EngineEvaluator
from hfs_core.model.past import Cells
from hfs_core.model.schedule import load_leaders
from hfs_core.timing.floor import ANY_LOAD, ANY_MACHINE, LOWEST_NUMBER, NONE
from hfs_core.toolkit import Ints

# So few operations are placed in Python sooner than compiled code is loaded.
_FEW_OPERATIONS, _SMALL_SHOP = 100, 30_000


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


def compiler_for(shop: Instance, wanted: str | type[Evaluator] | None) -> Compiler:
    """That of the fastest evaluator, or of the one that the user has named."""
    if shop.times.size <= _FEW_OPERATIONS:
        return Compiler()
    scorer = evaluator(shop, name=wanted if isinstance(wanted, str) else None)
    return scorer.decoder.compiler if isinstance(scorer, EngineEvaluator) else Compiler()


class Timer:
    """Times drafts on the engine. ``failed`` is the operation that last found no place."""

    def __init__(self, shop: Instance, compiler: Compiler) -> None:
        self.shop, self.engine, self.failed = shop, Engine(shop, compiler), NONE
        self.is_compiled, self.is_small = (
            type(compiler) is not Compiler,
            shop.times.size < _SMALL_SHOP,
        )
        self.engine.floor.status[0].ties = LOWEST_NUMBER

    def timed(self, draft: Draft) -> Draft | None:
        """The starts and machines that the draft leads to, or None if it has no plan."""
        return self.in_turn(
            draft, draft.start * (draft.machine != ANY_MACHINE), self.engine.is_open.T
        )

    def in_turn(self, draft: Draft, earliest: Ints, yielding: Cells | None) -> Draft | None:
        """Here the machine waits for an operation that comes late, unless that is ``yielding``."""
        engine, is_open = self.engine, self.engine.is_open.T
        load = np.where(draft.machine != ANY_MACHINE, load_leaders(self.shop, *draft), ANY_LOAD)
        engine.ask_for(draft.machine, earliest, load)
        if yielding is not None and not self.shop.goes_job_by_job:
            self.failed = self._stage_by_stage(draft, yielding)
        else:
            turns = np.maximum.accumulate(np.where(is_open, draft.start, -NEVER), axis=1)
            self.failed = engine.place_after(len(engine.fixed), in_turn(is_open, turns))
            if self.failed != NONE and self.shop.goes_job_by_job:
                # The turns may ask for a circle of waiting, which whole jobs in a row do not.
                entry = np.take_along_axis(turns, is_open.argmax(axis=1, keepdims=True), axis=1)
                order = in_turn(is_open, np.broadcast_to(entry, turns.shape))
                self.failed = engine.place_after(len(engine.fixed), order)
                if self.failed != NONE and self.shop.stages_with_loads:
                    # Sharing a load can hold a job back for longer than it may wait.
                    alone = np.indices(load.shape)[0] + len(load)
                    engine.ask_for(draft.machine, earliest, np.where(load < 0, alone, load))
                    self.failed = engine.place_after(len(engine.fixed), order)
        return (
            Draft(engine.table("start"), engine.table("machine")) if self.failed == NONE else None
        )

    def _stage_by_stage(self, draft: Draft, yielding: Cells) -> int:
        engine, count = self.engine, len(self.engine.fixed)
        failed = engine.place(0, count)
        for stage, is_open in enumerate(engine.is_open):
            if failed != NONE:
                break
            jobs = np.flatnonzero(is_open)
            arrival = engine.read("queued", numbers := stage * self.shop.n_jobs + jobs)
            turn = np.maximum(draft.start[jobs, stage], arrival * yielding[jobs, stage])
            order = np.lexsort((arrival, draft.machine[jobs, stage] >= 0, turn))
            failed, count = engine.place_after(count, numbers[order]), count + len(jobs)
        return failed


def in_turn(cells: Cells, turns: Ints) -> Ints:
    """The engine's numbers of these operations: by turn, then by job, then by stage."""
    job, stage = np.nonzero(cells)
    return (stage * len(cells) + job)[turns[cells].argsort(kind="stable")]
