"""One operation in the model. A variable is made only when a constraint asks for it."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hfs_cpsat.constraint_model import Value

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntVar, LiteralT

    from hfs_cpsat.stage import StageModel


class Operation:
    """A job at a stage. Times are ticks, as numbers or as the solver's expressions.

    Attributes
    ----------
    job, stage
        Indices.
    start, end
        On the wall clock.
    previous, next
        The job's operations before and after this one, or None.
    work
        The working time on its machine. In a load, it is that of the load.
    worked
        The working time that its machine has had before the start: the start, less the pauses.
    leads
        True for one job of each load, and for a job that runs alone.
    mates
        Each operation that may join the load that this one leads, and whether it does.
    """

    def __init__(self, stage: StageModel, job: int, previous: Operation | None) -> None:
        self._stage, self._model = stage, stage.model
        self.job, self.stage, self.previous = job, stage.number, previous
        self.next: Operation | None = None
        self.leads: LiteralT = stage.model.true
        self.mates: dict[Operation, LiteralT] = {}
        self._kept_until: list[Value] = []
        model, (head, rest) = stage.model, stage.margins[job]
        self.start = model.new_time(head, model.horizon - rest)
        if model.hint:
            model.cp.add_hint(self.start, model.hint.start.item(job, self.stage) // model.step)
        self._shortest = stage.shortest[job]
        self.work = model.new_time(self._shortest, stage.longest) if stage.has_loads else self._time
        self.worked = model.new_time() if stage.pauses else self.start
        self.end: Value = self.start + self.work
        if stage.pauses or not isinstance(self.work, int):
            self.end = model.new_time(head + self._shortest)
            model.cp.add(self.end >= self.start + self.work)
            self._tie(self.start, self.worked)
            self._tie(self.end - 1, self.worked + self.work - 1)
        if previous:
            previous.next = self
            model.cp.add(self.start >= previous.end)

    @cached_property
    def machines(self) -> list[int]:
        """Those that can run it."""
        return np.flatnonzero(self._stage.times[:, self.job]).tolist()

    def runs_on(self, *machines: int) -> LiteralT:
        """Whether it runs on one of these machines of its stage."""
        own, model = sorted(set(machines).intersection(self.machines)), self._model
        if len(own) in (0, len(self.machines)):
            return model.true if own else ~model.true
        if len(own) == 1:
            return self._choices[own[0]]
        model.cp.add((among := model.new_choice()) == sum(self._choices[k] for k in own))
        return among

    def keep_machine(self, until: Value) -> None:
        """The next setup on its machine, or else the next start, comes no sooner than this."""
        self._kept_until.append(until)

    @property
    def setup(self) -> Value:
        """The working time of its setup. In a load, it is that of the load."""
        return self._stage.setups[self] if self._stage.setup_times else 0

    @cached_property
    def setup_start(self) -> Value:
        """When its setup begins. Without one, this is the start."""
        if not self._stage.setup_times:
            return self.start
        self._tie(begins := self._model.new_time(), self.worked - self.setup)
        self._model.cp.add(begins <= self.start)
        return begins

    @cached_property
    def setup_end(self) -> Value:
        """When its setup is done. This is the start, unless a pause lies between them."""
        if not (self._stage.setup_times and self._stage.pauses):
            return self.start
        model = self._model
        done, has_setup = model.new_time(), model.is_positive(self.setup)
        self._tie(done - 1, self.worked - 1, has_setup)
        model.cp.add(done == self.start).only_enforce_if(~has_setup)
        return done

    @cached_property
    def _choices(self) -> dict[int, IntVar]:
        model, self._stage.is_pooled = self._model, False
        hinted = model.hint and model.hint.machine.item(self.job, self.stage)
        choices = {k: model.new_choice(k == hinted) for k in self.machines}
        model.cp.add_exactly_one(choices.values())
        return choices

    @cached_property
    def _time(self) -> Value:
        """The job's own time on its machine."""
        if self._stage.has_equal_times:
            return self._shortest
        times = {k: self._stage.times.item(k, self.job) for k in self.machines}
        if min(times.values()) == max(times.values()):
            return self._shortest
        time = self._model.new_time(self._shortest, max(times.values()))
        self._model.cp.add(time == sum(times[k] * each for k, each in self._choices.items()))
        for machine, chosen in self._choices.items():
            self._model.cp.add(time == times[machine]).only_enforce_if(chosen)
        return time

    def _tie(self, moment: Value, worked: Value, *when: LiteralT) -> None:
        """Make ``moment`` the time at which its machine's working tick ``worked`` begins."""
        for clock, machines in self._stage.clocks.items():
            if not set(machines).isdisjoint(self.machines):
                chosen = self._model.all_of(self.runs_on(*machines), *when)
                shown = clock.moment(self._model, worked, chosen) if clock else worked
                self._model.cp.add(moment == shown).only_enforce_if(chosen)
