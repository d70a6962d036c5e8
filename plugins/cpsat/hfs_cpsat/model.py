"""The one model of a shop, to which each constraint adds its part."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from hfs_core import Instance, NoPlanError, Schedule, check
from hfs_core.toolkit import increasing, place_operations, serve_stages
from hfs_cpsat.constraint_model import CannotModelError, Part, Value
from hfs_cpsat.goal import TOO_FINE, Goal
from hfs_cpsat.operation import Operation
from hfs_cpsat.stage import Arc, StageModel

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import (
        CpModel,
        CpSolver,
        IntervalVar,
        IntVar,
        LiteralT,
    )

# A choice, with what hangs on it, takes about a kilobyte.
_MOST_CHOICES = 500_000
_TIMES_OF_A_CONSTRAINED_OPERATION = 16


class ShopModel:
    """A shop for the solver. A constraint reads its operations, and adds its rule to ``cp``.

    Most variables are made only when asked for. While nobody asks which machine runs an
    operation, the model only counts the busy machines of the stage, which is much faster.

    Attributes
    ----------
    cp, shop
        The ``CpModel`` of OR-Tools, and the `Instance`.
    operations
        Every `Operation`, stage by stage.
    completion
        When each job ends.
    tick
        The length of the model's tick, in the user's unit.
    horizon
        No time is later than this.
    true
        A choice that always holds.
    """

    def __init__(
        self,
        cp: CpModel,
        shop: Instance,
        parts: list[Part],
        goal: Goal,
        checkpoint: Callable[[], None],
    ) -> None:
        """``checkpoint`` is called now and then, and may raise to end the work."""
        self.cp, self.shop, self.hint, self._checkpoint = cp, shop, goal.hint, checkpoint
        self.true, self._choices = cp.new_constant(1), 0
        self._stages = [StageModel(self, shop, each, parts) for each in range(shop.n_stages)]
        if sum(each.choices for each in self._stages) > _MOST_CHOICES:
            raise CannotModelError("it is too large")
        times = int(np.count_nonzero(shop.times)) * (
            _TIMES_OF_A_CONSTRAINED_OPERATION if parts else 1
        )
        goal.fit(lambda waits_until: self._longest_plan(parts, waits_until), times)
        self.step, self.horizon, self.tick = (
            goal.step,
            goal.horizon,
            goal.step / shop.ticks_per_unit,
        )
        # Only a plain schedule can be rebuilt from the orders of a rounded one.
        if parts and self.step > 1:
            raise CannotModelError(TOO_FINE)
        self.completion = self._add_operations()
        for rule, part in parts:
            if (fixed := rule.fixed(shop)) is not None:
                for op in self.operations:
                    if (machine := fixed[1].item(op.job, op.stage)) >= 0:
                        cp.add(op.start == fixed[0].item(op.job, op.stage))
                        cp.add_bool_or(op.runs_on(machine))
            if part.add:
                part.add(rule, self)
        goal.add(self)
        for stage in self._stages:
            checkpoint()
            stage.share_machines()

    def steps(self) -> Iterator[tuple[Operation, Operation]]:
        """Each operation after which its job goes on, with the job's next one."""
        return ((op, op.next) for op in self.operations if op.next)

    def arcs(self, stage: int) -> list[Arc]:
        """Which operation follows which on the machines of a stage.

        On an arc's ``machine``, ``after`` directly follows ``before`` if the choice ``holds``.
        ``before`` is None for a machine's first operation.
        """
        return [arc for arcs in self._stages[stage].arcs_to.values() for arc in arcs]

    def new_time(self, lowest: int = 0, highest: int | None = None) -> IntVar:
        """A new variable, by default from 0 to the horizon."""
        return self.new_number(
            lowest, self.horizon if highest is None else min(highest, self.horizon)
        )

    def new_number(self, lowest: int, highest: int, hinted: int | None = None) -> IntVar:
        """A new variable. ``hinted`` is its value in ``hint``, the start's plan."""
        self._checkpoint()
        number = self.cp.new_int_var(lowest, highest, "")
        if self.hint and hinted is not None:
            self.cp.add_hint(number, hinted)
        return number

    def new_choice(self, hinted: bool | None = None) -> IntVar:
        """A new variable that is true or false. ``hinted`` is its value in the start's plan."""
        self._checkpoint()
        self._choices += 1
        if self._choices > 2 * _MOST_CHOICES:
            raise CannotModelError("it is too large")
        choice = self.cp.new_bool_var("")
        if self.hint and hinted is not None:
            self.cp.add_hint(choice, hinted)
        return choice

    def new_interval(
        self, since: Value, until: Value, *when: LiteralT, least: Value = 0
    ) -> IntervalVar:
        """A span that counts ``when`` all of these hold, and it is not empty.

        ``since`` may never be after ``until``. ``least`` is a length above 0 that it always has.
        """
        self.cp.add((length := self.new_time()) == until - since)
        self.cp.add(length >= least)
        if isinstance(least, int) and not least:
            when = *when, self.is_positive(length)
        return self.cp.new_optional_interval_var(since, length, until, self.all_of(*when), "")

    def all_of(self, *choices: LiteralT) -> LiteralT:
        """Whether all these hold."""
        unknown = [each for each in choices if each is not self.true]
        if len(unknown) < 2:
            return unknown[0] if unknown else self.true
        self.cp.add_bool_and(unknown).only_enforce_if(together := self.new_choice())
        self.cp.add_bool_or(together).only_enforce_if(unknown)
        return together

    def is_positive(self, value: Value) -> IntVar:
        """Whether the value is above 0."""
        self.cp.add(value > 0).only_enforce_if(positive := self.new_choice())
        self.cp.add(value <= 0).only_enforce_if(~positive)
        return positive

    def _longest_plan(self, parts: list[Part], waits_until: int) -> int:
        """Some best plan ends by then: from any later one, a spell of idle time can be cut."""
        shop, settled = self.shop, [int(self.shop.release.max()), waits_until]
        for rule, _ in parts:
            if (fixed := rule.fixed(shop)) is not None:
                settled.append(int(fixed[0].max(where=fixed[1] >= 0, initial=0)))
        idle = sum(int(part.idle(rule, shop)) for rule, part in parts)
        return max(settled) + idle + sum(stage.longest_stay() for stage in self._stages)

    def _add_operations(self) -> list[Value]:
        """Gives each job's completion."""
        release, times = self.shop.release // self.step, self.shop.times // self.step
        last: list[Operation | None] = [None] * self.shop.n_jobs
        done, total = times.cumsum(axis=1) - times, times.sum(axis=1)
        for stage, before in zip(self._stages, done.T, strict=True):
            stage.add_operations(last, release + before, total - before)
        self.operations = [op for stage in self._stages for op in stage.operations]
        return [op.end if op else time for op, time in zip(last, release.tolist(), strict=True)]

    def schedule(self, solver: CpSolver) -> Schedule:
        """The solver's plan with the real times, and with operations early if that is no worse."""
        shop, (start, machine) = self.shop, np.zeros((2, *self.shop.times.shape), np.int64)
        for op in self.operations:
            start[op.job, op.stage] = solver.value(op.start)
        if not shop.needs_engine:
            return serve_stages(shop, increasing(start.T))
        for stage in self._stages:
            chosen = stage.machines(solver)
            machine[list(chosen), stage.number] = list(chosen.values())
        found = Schedule(shop, start, machine)
        if shop.goes_job_by_job:  # In this order the engine would go back too often.
            return found
        cells = [(op.job, op.stage) for op in self.operations]
        cells.sort(key=lambda cell: (start[cell], cell[1], machine[cell]))
        # The engine cannot reach every plan, so it may fail, or do worse.
        with contextlib.suppress(NoPlanError):
            early = place_operations(shop, cells, machine, load=found.leader)
            if early.goal_costs <= found.goal_costs and not check(shop, early):
                return early
        return found
