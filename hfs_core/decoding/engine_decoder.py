"""Decoding sequences on the engine."""

import functools
from collections.abc import Iterator, MutableSequence

import numpy as np

from hfs_core.decoding import sequencing
from hfs_core.decoding.machine_rules import MachineRule
from hfs_core.decoding.queues import Queue
from hfs_core.decoding.rules import RuleKind, StageRules
from hfs_core.errors import HfsError, PluginError, describe_failure
from hfs_core.model.addition import title_of
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.instance import Instance
from hfs_core.timing.compiler import UNBOUND, Bound, Compiler, Replacements
from hfs_core.timing.engine import Engine
from hfs_core.timing.floor import FIRST_FREE, LAST_FREE, NONE, Task
from hfs_core.weighing.scales import new_scales, nothing_weighed, waits_on_purpose

_CELLS_AT_ONCE = 2**14


class EngineDecoder:
    """The sequences go through ``state``, and ``decode_rows(count, length)`` decodes them."""

    compiler = Compiler()

    def __init__(self, instance: Instance, rules: StageRules) -> None:
        compiler, self._rules = self.compiler, rules
        self._asked: StageRules | None = None
        rule = rules.machine_rule
        ranking = functools.partial(self.ranking, rule, instance) if rule else None
        self.engine = engine = Engine(instance, compiler, ranking)
        (stages, jobs), floor = engine.is_open.shape, engine.floor
        visits, cells = instance.times.T > 0, max(_CELLS_AT_ONCE, 16 * jobs)
        self._settings = compiler.records(sequencing.Settings, 1)
        self._settings[0].fixed = len(engine.fixed)
        self._settings[0].machines = sum(instance.machines)
        self._settings[0].job_by_job = instance.goes_job_by_job
        self._settings[0].has_draws = RuleKind.RANDOM in rules.kinds
        # A stage affects another only through its jobs, unless a constraint remembers or delays.
        remembers = any(each.overrides("remember") for each in instance.all_constraints)
        is_one_order = instance.is_constrained and waits_on_purpose(instance)
        self._settings[0].keeps_stages = not (
            remembers or instance.stages_with_loads or is_one_order
        )
        asks = RuleKind.PYTHON in rules.kinds and not instance.goes_job_by_job
        askers = np.multiply(instance.machines, asks and rules.sees_machine, dtype=np.int64)
        shown = compiler.records(sequencing.Shown, jobs if asks else 0)
        first, final = engine.is_open.argmax(axis=0), stages - 1 - visits[::-1].argmax(axis=0)
        sizes = (
            jobs,
            jobs,
            jobs,
            2 * jobs,
            stages + 1,
            cells,
            cells,
            cells,
            visits.size,
            visits.size,
        )
        self.state = sequencing.Sequencing(
            engine.place,
            engine.place,  # in the place of `weigh`, which most shops never call
            floor.tasks,
            floor.machines,
            floor.status,
            floor.order,
            self._settings,
            engine.is_open.ravel().astype(np.int64),
            engine.is_open.sum(axis=1),
            np.where(engine.is_open.any(axis=0), first * jobs + np.arange(jobs), NONE),
            np.where(visits.any(axis=0), final * jobs + np.arange(jobs), NONE),
            instance.release.copy(),
            np.array(rules.kinds, np.int64),
            rules.priority.ravel(),
            rules.arrival_weight,
            askers,
            engine.look if askers.any() else UNBOUND,
            self.chooser(instance, shown) if asks else UNBOUND,
            shown,
            *(np.zeros(size, np.int64) for size in sizes),
        )
        self.weighed = nothing_weighed()
        if instance.objective.sees_whole_plan:
            rows = self.state.sequences, self.state.completion
            weigh, self.weighed = new_scales(engine, compiler, *rows)
            self.state, self._settings[0].weighs = self.state._replace(weigh=weigh), 1
        switches: Replacements = {"SEES_MACHINES": bool(askers.any())}
        self.decode_rows = compiler.bind(sequencing.decode_rows, self.state, switches)
        floor.status[0].has_queues = not instance.goes_job_by_job
        floor.status[0].ties = LAST_FREE if instance.goes_job_by_job else FIRST_FREE

    def chooser(self, instance: Instance, shown: MutableSequence[sequencing.Shown]) -> Bound:
        """`Sequencing.choose`. A subclass gives a compiled one."""

        def ask(stage: int, count: int) -> int:
            jobs, arrivals, setups, times = (
                self.compiler.read(shown, np.arange(count), name)
                for name in ("job", "arrival", "setup", "machine_time")
            )
            queue = Queue(instance, stage, jobs, arrivals, shown[0].machine, setups, times)
            return (self._asked or self._rules).rules[stage].ask(queue, shown[0].clock)

        # A rule may keep state, so each sequence is decoded alone, with rules of its own.
        self._asked = self._rules
        return ask

    def ranking(self, rule: MachineRule, instance: Instance, tasks: MutableSequence[Task]) -> Bound:
        """`Floor.machine_rule`. A subclass gives a compiled one."""
        return rule.ranking(instance, tasks)

    def score(self, sequences: Ints, seed: int) -> tuple[Ints, Ints, Floats]:
        """``completion[candidate, place]``, the sums of the machines' last ends, and what
        `Weighed.costs` has for each candidate.

        A sum is negative for a sequence that has no plan.
        """
        completion, last_ends = np.zeros_like(sequences), np.zeros(len(sequences), np.int64)
        weighed = np.zeros((len(sequences), self.weighed.costs.shape[1]))
        for rows in self._slices(*sequences.shape):
            self._run(sequences[rows], seed, records=False)
            part = completion[rows]
            part[:] = self.state.completion[: part.size].reshape(part.shape)
            last_ends[rows] = self.state.last_ends[: len(part)]
            if weighed.size:
                weighed[rows] = self.weighed.costs[: len(part)]
        return completion, last_ends, weighed

    def decode(self, sequence: Ints, seed: int) -> tuple[Ints, Ints]:
        """``start[job, stage]`` and ``machine[job, stage]``. Only the sequence's jobs count."""
        if (failed := self._run(sequence[None], seed, records=True)) != NONE:
            raise self.engine.no_place(failed)
        shape = self.engine.is_open.shape
        start = self.state.start + (self.weighed.delay if self.weighed.delay.size else 0)
        return start.reshape(shape).T.copy(), self.state.machine.reshape(shape).T.copy()

    def _slices(self, count: int, length: int) -> Iterator[slice]:
        rows = 1 if self._asked else len(self.state.sequences) // max(length, 1)
        return (slice(first, first + rows) for first in range(0, count, rows))

    def _run(self, sequences: Ints, seed: int, records: bool) -> int:
        self.state.sequences[: sequences.size] = sequences.ravel()
        settings, self._asked = self._settings[0], self._asked and self._rules.fresh()
        settings.seed, settings.records = seed, records
        try:
            # The random rule's hash wraps round on purpose.
            with np.errstate(over="ignore"):
                return self.decode_rows(*sequences.shape)
        except HfsError:
            raise
        except Exception as error:
            shop = self.engine.instance
            names = [*map(title_of, shop.all_constraints)]
            names += [f"objective {shop.objective.name}"] * shop.objective.sees_whole_plan
            raise PluginError(f"{' or '.join(names)} failed: {describe_failure(error)}") from error
