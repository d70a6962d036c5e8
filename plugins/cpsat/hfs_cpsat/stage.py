"""One stage in the model: its loads, and how its operations share the machines."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hfs_core import InputError, Instance
from hfs_core.toolkit import Ints
from hfs_cpsat.constraint_model import Clock, Part, Value
from hfs_cpsat.operation import Operation

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver, IntervalVar, LiteralT

    from hfs_cpsat.model import ShopModel


class Arc(NamedTuple):
    """``holds`` if ``after`` directly follows ``before`` on the machine, or is first, after None.

    A load stands here as the operation that leads it. ``setup`` is the time between the two.
    """

    machine: int
    before: Operation | None
    after: Operation
    holds: LiteralT
    setup: int


class StageModel:
    """While it `is_pooled`, the solver only counts the busy machines, which is far faster."""

    def __init__(self, model: ShopModel, shop: Instance, number: int, parts: list[Part]) -> None:
        self.model, self.number, self.times = model, number, shop.machine_times(number)
        self.jobs: list[int] = np.flatnonzero(shop.times[:, number]).tolist()
        self.has_loads, self.longest = number in shop.stages_with_loads, int(self.times.max())
        self.has_equal_times = bool((self.times == self.times[0]).all())
        given = (part.setups(rule, shop, number) for rule, part in parts if part.setups)
        self.setup_times = list(filter(None, given))
        self.clocks: dict[Clock | None, list[int]] = defaultdict(list)
        for k in range(len(self.times)):
            clocks = {r.name: c for r, p in parts if p.clock and (c := p.clock(r, shop, number, k))}
            if len(clocks) > 1:
                raise InputError(
                    f"it has no model of {' and '.join(clocks)} together, which both make "
                    f"{shop.machine_names[number][k]} pause; try anneal or neh"
                )
            self.clocks[next(iter(clocks.values()), None)].append(k)
        self.pauses = any(self.clocks)
        self.is_pooled = self.has_equal_times and len(self.clocks) == 1 and not self.setup_times
        self.operations: list[Operation] = []
        self._freed: dict[Operation, Value] = {}

    @property
    def choices(self) -> int:
        """About how many its setups, its pauses and its loads need."""
        orders = int((np.count_nonzero(self.times, axis=1) ** 2).sum()) if self.setup_times else 0
        jobs, pauses = len(self.jobs), sum(clock.choices for clock in self.clocks if clock)
        return orders + jobs * (3 * pauses + jobs * self.has_loads)

    @cached_property
    def longest_setup(self) -> int:
        able = [np.flatnonzero(row).tolist() for row in self.times] if self.setup_times else []
        pairs = ((k, a, b) for k, jobs in enumerate(able) for a in [-1, *jobs] for b in jobs)
        return max((self._setup(*each) for each in pairs), default=0)

    def longest_stay(self) -> int:
        """The most time for which its machines can be busy, one after the other."""
        works = (self.times.max(axis=0)[self.jobs] + self.longest_setup).tolist()
        return sum(max(c.longest(work) if c else work for c in self.clocks) for work in works)

    def add_operations(self, last: list[Operation | None], heads: Ints, rests: Ints) -> None:
        """``last`` has each job's operation so far. It needs so long before, and from here on."""
        self.margins = list(zip(heads.tolist(), rests.tolist(), strict=True))
        least = np.where(self.times > 0, self.times, self.longest).min(axis=0)
        self.shortest: list[int] = (least // self.model.step).tolist()
        for job in self.jobs:
            self.operations.append(operation := Operation(self, job, last[job]))
            last[job] = operation
        if self.has_loads:
            self._add_loads()

    def _add_loads(self) -> None:
        """The job with the longest time leads a load, so that the load takes the leader's time."""
        model, cp, hint = self.model, self.model.cp, self.model.hint
        rank = (-self.times).argsort(axis=1, kind="stable").argsort(axis=1)
        hinted: dict[int, int] = {}
        if hint:
            load, machine = hint.leader[:, self.number], hint.machine[:, self.number]
            heads = {load[j]: j for j in sorted(self.jobs, key=lambda j: -rank[machine[j], j])}
            hinted = {job: heads[load[job]] for job in self.jobs}
        for op in self.operations:
            op.leads = model.new_choice(hinted.get(op.job) == op.job)
            cp.add(op.work == op._time).only_enforce_if(op.leads)
            cp.add(op.work >= op._time)
        for op in self.operations:
            options = [op.leads]
            for leader in self.operations:
                if where := [k for k in op.machines if rank[k, leader.job] < rank[k, op.job]]:
                    joins = leader.mates[op] = model.new_choice(hinted.get(op.job) == leader.job)
                    cp.add_bool_and(leader.leads, op.runs_on(*where)).only_enforce_if(joins)
                    for own, shared in (op.start, leader.start), (op.work, leader.work):
                        cp.add(own == shared).only_enforce_if(joins)
                    cp.add(op.end == leader.end).only_enforce_if(joins)
                    options.append(joins)
            cp.add_exactly_one(options)

    @cached_property
    def arcs_to(self) -> dict[Operation, list[Arc]]:
        """Each machine's order is a circuit through its jobs, from and to a node for none."""
        model, self.is_pooled = self.model, False
        found: dict[Operation, list[Arc]] = {op: [] for op in self.operations}
        for machine, own in self._on_machines.items():
            none, unused, times = len(own), model.new_choice(), self.times[machine].tolist()
            circuit: list[tuple[int, int, LiteralT]] = [(none, none, unused)]
            for node, (op, there) in enumerate(own.items()):
                circuit += [(node, node, ~there), (node, none, model.new_choice())]
                model.cp.add_implication(there, ~unused)
                for other, before in enumerate([*own, None]):
                    if before is not op:
                        circuit.append((other, node, follows := model.new_choice()))
                        setup = self._setup(machine, before.job if before else -1, op.job)
                        free = before.worked + times[before.job] if before else 0
                        model.cp.add(op.worked >= free + setup).only_enforce_if(follows)
                        found[op].append(Arc(machine, before, op, follows, setup))
            model.cp.add_circuit(circuit)
        return found

    @cached_property
    def setups(self) -> dict[Operation, Value]:
        cp = self.model.cp
        found: dict[Operation, Value] = {}
        for op, arcs in self.arcs_to.items():
            times = [0, self.longest_setup] if self.has_loads else [each.setup for each in arcs]
            found[op] = self.model.new_time(min(times), max(times))
            for arc in arcs:
                cp.add(found[op] == arc.setup).only_enforce_if(arc.holds)
        for op in self.operations:
            for mate, joins in op.mates.items():
                cp.add(found[mate] == found[op]).only_enforce_if(joins)
        return found

    @cached_property
    def _on_machines(self) -> dict[int, dict[Operation, LiteralT]]:
        """For each machine, whether each operation that it can run leads a load there."""
        found: dict[int, dict[Operation, LiteralT]] = defaultdict(dict)
        for op in self.operations:
            for machine in op.machines:
                found[machine][op] = self.model.all_of(op.runs_on(machine), op.leads)
            for mate, joins in op.mates.items():
                for k in op.machines:
                    self.model.cp.add_bool_or(~joins, ~op.runs_on(k), mate.runs_on(k))
        return found

    def _setup(self, machine: int, previous: int, job: int) -> int:
        return sum(int(time(machine, previous, job)) for time in self.setup_times)

    def share_machines(self) -> None:
        """This comes last, when the constraints have asked for all that they need."""
        model, ops = self.model, self.operations
        is_kept = any(op._kept_until for op in ops)
        self._freed = {op: self._when_freed(op) if is_kept else op.end for op in ops}

        def stay(op: Operation, when: LiteralT) -> IntervalVar:
            return model.new_interval(op.setup_start, self._freed[op], when, least=op.work)

        def work(op: Operation, time: int, when: LiteralT) -> IntervalVar:
            return model.cp.new_optional_fixed_size_interval_var(op.worked, time, when, "")

        if self.setup_times:
            _ = self.arcs_to
        if self.is_pooled:
            busy = [
                stay(op, op.leads) if is_kept else work(op, op._shortest, op.leads)
                for op in ops
                if op._shortest
            ]
            model.cp.add_cumulative(busy, [1] * len(busy), len(self.times))
            return
        if model.shop.goes_job_by_job:
            # This adds no rule. It shows sooner that jobs which hold each other up lack machines.
            busy = [stay(op, op.leads) for op in ops]
            model.cp.add_cumulative(busy, [1] * len(busy), len(self.times))
        for k, own in self._on_machines.items():
            model.cp.add_no_overlap(work(op, self.times.item(k, op.job), own[op]) for op in own)
            if is_kept:
                model.cp.add_no_overlap(stay(op, there) for op, there in own.items())

    def _when_freed(self, op: Operation) -> Value:
        if not (op._kept_until or op.mates):
            return op.end
        freed = self.model.new_time()
        for until in op.end, *op._kept_until:
            self.model.cp.add(freed >= until)
        for mate, joins in op.mates.items():
            for until in mate._kept_until:
                self.model.cp.add(freed >= until).only_enforce_if(joins)
        return freed

    def machines(self, solver: CpSolver) -> dict[int, int]:
        """By job. In a pool, each load in turn takes the machine that has been free longest."""
        if not self.is_pooled:
            return {
                op.job: next(k for k in op.machines if solver.boolean_value(op.runs_on(k)))
                for op in self.operations
            }
        free, found = [0] * len(self.times), {}
        for op in sorted(self.operations, key=lambda each: solver.value(each.start)):
            if solver.boolean_value(op.leads):
                machine = found[op.job] = free.index(min(free))
                free[machine] = solver.value(self._freed[op])
                found |= {m.job: machine for m in op.mates if solver.boolean_value(op.mates[m])}
        return found
