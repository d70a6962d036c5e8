"""A plan: an order of the jobs at every stage, and a machine for each operation."""

import abc
import heapq
from typing import ClassVar, NamedTuple

import numpy as np

from hfs_core.decoding.evaluator import as_jobs
from hfs_core.decoding.run import Run
from hfs_core.decoding.scores import Scores, costed, with_failures
from hfs_core.errors import InputError, NoPlanError
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, as_permutation, check_partial_sequences, load_leaders
from hfs_core.plans.moves import Moves, as_table
from hfs_core.timing.compiler import Bound
from hfs_core.timing.floor import NONE

BATCH = 16
"""How many candidates one request scores."""
TIME = 0
"""Asks `Plan.serve` to time the plan."""
SCORE_MOVES = 1
"""Asks `Plan.serve` to score moves."""
APPLY_MOVE = 2
"""Asks `Plan.serve` to make a move."""
SCORE_SEQUENCES = 3
"""Asks `Plan.serve` to score sequences."""
DECODE_SEQUENCE = 4
"""Asks `Plan.serve` to decode a sequence."""


class PlanArrays(NamedTuple):
    """A plan and a batch of candidates, as compiled code sees them. Tables are ``[stage, job]``.

    A job that skips a stage has a place there too, and the machine -1.
    """

    order: Ints  # [stage, place]
    place: Ints
    machine: Ints
    start: Ints
    load: Ints  # at a stage with loads, jobs of one load have one number
    waits: Ints  # whether the machine held the operation up, and not its job
    completion: Ints  # [job]
    last_ends: Ints  # one cell: the sum of the machines' last ends
    machines: Ints  # [stage]: their number
    pooled: Ints  # [stage]: whether any free machine will do, so that no move chooses one
    work_weight: Ints  # one cell: see `Plan.take_sequence`
    give_up: Ints  # one cell: see `Plan.score`
    moves: Ints  # [candidate, column]
    sequences: Ints  # [place, candidate]
    completions: Ints  # [job, candidate]
    all_last_ends: Ints  # [candidate]; negative for one that has no plan
    all_busy: Ints  # [candidate]: work and setups, less what is the same in every plan
    all_setups: Ints  # [candidate]; both may be 0 for sequences
    delay: Ints  # how long each operation waits on purpose, after `start`
    weighed: Floats  # [candidate, and lastly the plan]: the costs of the goals, then of the parts


class Plan(abc.ABC):
    """Each operation starts as early as the orders, the machines and the constraints allow.

    If the objective asks for waiting on purpose, the scores and the `schedule` have it too.

    Get one from ``context.plans.of(...)``. A subclass is a faster way to time the plans of some
    shops: it has a `name`, a `speed` and a `refusal`, as an `Evaluator` has, and sets `serve`.
    """

    name: ClassVar[str]
    speed: ClassVar[float] = 0.0
    family: ClassVar[str] = ""
    weighs_whole_plans: ClassVar[bool] = False
    """Whether it can cost a `PlanObjective`, and several objectives at once."""
    batch: int = 1
    """How many moves of one job take about as long to score as one."""
    nominal_seconds: tuple[float, float]
    """What such a batch of moves takes, and one of sequences, on a usual core.

    A search that goes by these, and not by the clock, gives the same plan on every machine.
    """
    serve: Bound
    """``serve(request, number)`` works on `arrays`, and gives -1 unless the plan is impossible.

    `TIME` times ``order`` and ``machine``, and may sort the orders by start. `SCORE_MOVES` and
    `SCORE_SEQUENCES` score so many candidates. `APPLY_MOVE` makes the move of that number, and
    `DECODE_SEQUENCE` fills ``start`` and ``machine`` from the sequence of that number.
    """

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        """Why this class cannot time the shop's plans, or None if it can."""
        return None

    @abc.abstractmethod
    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run, self.costing = instance, run, Costing(instance)
        jobs, stages = instance.times.shape
        shapes = [(stages, jobs)] * 6 + [jobs, 1, stages, stages, 1, 1]
        shapes += [(BATCH, len(Moves._fields)), (jobs, BATCH), (jobs, BATCH), BATCH, BATCH]
        shapes += [BATCH, (stages, jobs)]
        objective = instance.objective
        cells = (len(objective.goals) + len(objective.parts)) * objective.sees_whole_plan
        tables = [np.zeros(shape, np.int64) for shape in shapes]
        self.arrays = PlanArrays._make([*tables, np.zeros((BATCH + 1, cells))])
        self.arrays.machines[:] = instance.machines
        self._work = int(instance.times.sum())

    @property
    def order(self) -> Ints:
        """``order[stage, place]``. Like `place`, `machine` and `start`, it follows each move.

        Orders are sorted by start, unless the shop goes job by job.
        """
        return _view(self.arrays.order)

    @property
    def place(self) -> Ints:
        """``place[job, stage]``: where the job stands in `order`."""
        return _view(self.arrays.place.T)

    @property
    def machine(self) -> Ints:
        """``machine[job, stage]``, from 0; -1 where the job skips the stage."""
        return _view(self.arrays.machine.T)

    @property
    def start(self) -> Ints:
        """``start[job, stage]`` in ticks, with no waiting on purpose."""
        return _view(self.arrays.start.T)

    @property
    def scores(self) -> Scores:
        """The plan's own, as a batch of one."""
        arrays = self.arrays
        return self._scores(arrays.completion[None], arrays.last_ends, arrays.weighed[-1:].copy())

    def score(self, moves: Moves, give_up: int = 0) -> Scores:
        """What each move would give. Moves of one job that follow each other are fastest.

        With ``give_up``, a move that delays the later operations by more ticks than that, on
        average, may be scored as one that has no plan. So may one that changes nothing. That
        saves placing the rest.

        Each move counts as one evaluation. One with no feasible plan costs `toolkit.NO_PLAN` or
        more.
        """
        table, arrays = as_table(moves, self.instance), self.arrays
        arrays.give_up[0] = give_up
        return self._score_batches(SCORE_MOVES, table, arrays.moves)

    def apply(self, move: Moves) -> None:
        """Make one move.

        If it leaves no feasible plan, this raises `NoPlanError` and changes nothing.
        """
        if len(table := as_table(move, self.instance)) != 1:
            raise InputError(f"apply takes one move, not {len(table)}; use moves.at(index)")
        self.arrays.moves[0] = table[0]
        self._ask(APPLY_MOVE, "the move leaves no feasible plan")

    def score_sequences(self, sequences: Ints, work_weight: int = 0) -> Scores:
        """What `take_sequence` would give for each row."""
        sequences = as_jobs(sequences, 2)
        check_partial_sequences(sequences, self.instance.n_jobs)
        if sequences.shape[1] != self.instance.n_jobs:
            raise InputError("a plan's sequence holds every job; an evaluator scores partial ones")
        self.arrays.work_weight[0] = work_weight
        return self._score_batches(SCORE_SEQUENCES, sequences, self.arrays.sequences.T)

    def take_sequence(self, sequence: Ints, work_weight: int = 0) -> None:
        """Become a plan that takes the jobs in this order, and later as they arrive.

        A job goes to the machine with the lowest ``end + work_weight * (time + setup)``.

        Ties need not fall as in an evaluator.
        """
        arrays, sequence = self.arrays, as_permutation(sequence, self.instance.n_jobs)
        arrays.sequences[:, 0], arrays.work_weight[0] = sequence, work_weight
        self._ask(DECODE_SEQUENCE, "the sequence has no feasible plan")
        self._take(arrays.start, arrays.machine, sequence)

    def take_schedule(self, schedule: Schedule) -> None:
        """Become the plan with a feasible schedule's orders and machines."""
        if schedule.start.shape != self.instance.times.shape:
            raise InputError("the schedule is of another shop")
        if (schedule.machine >= self.arrays.machines).any() or schedule.machine.min() < NONE:
            raise InputError("the schedule has a machine that the shop does not have")
        self._take(schedule.start.T, schedule.machine.T, schedule.sequence)

    def schedule(self) -> Schedule:
        """The plan as it is now."""
        return Schedule(self.instance, self.start + self.arrays.delay.T, self.machine)

    def critical_path(self, job: int | None = None) -> list[tuple[int, int]]:
        """The ``(job, stage)`` of the operations that lead up to a job's end, each held up by the
        one before. By default, it is the job that ends last.
        """
        arrays, path = self.arrays, []
        job = int(arrays.completion.argmax()) if job is None else job
        stage = self.instance.n_stages
        while visited := np.flatnonzero(arrays.machine[:stage, job] >= 0).tolist():
            path.append((job, stage := visited[-1]))
            if arrays.waits[stage, job]:
                earlier = arrays.order[stage, : arrays.place[stage, job]]
                ahead = earlier[arrays.machine[stage, earlier] == arrays.machine[stage, job]]
                if not len(ahead):
                    break
                job, stage = int(ahead[-1]), stage + 1
        return path[::-1]

    def _take(self, start: Ints, machine: Ints, sequence: Ints) -> None:
        arrays, visits = self.arrays, self.instance.times.T > 0
        machine, start = np.where(visits, machine, NONE), start * visits
        arrays.load[:] = load_leaders(self.instance, start.T, machine.T).T
        if self.instance.goes_job_by_job and (jobs := _one_order(sequence, start, machine)):
            arrays.order[:] = jobs
        else:
            # A job that skips a stage gets a place there that suits its other operations.
            entry = np.where(visits, start, start.max()).min(axis=0)
            keys = np.maximum(np.maximum.accumulate(start), entry)
            arrays.order[:], start = keys.argsort(axis=1, kind="stable"), keys
        arrays.start[:], arrays.machine[:] = start, machine
        self._ask(TIME, "the schedule's orders and machines give no feasible plan")

    def _ask(self, request: int, fault: str) -> None:
        if self.serve(request, 0) != NONE:
            raise NoPlanError(fault)

    def _score_batches(self, request: int, rows: Ints, batch: Ints) -> Scores:
        completion = np.empty((len(rows), self.instance.n_jobs), np.int64)
        last_ends = np.empty(len(rows), np.int64)
        weighed = np.empty((len(rows), self.arrays.weighed.shape[1]))
        for first in range(0, len(rows), BATCH):
            count = min(BATCH, len(rows) - first)
            batch[:count] = rows[first : first + count]
            self.serve(request, count)
            completion[first : first + count] = self.arrays.completions.T[:count]
            last_ends[first : first + count] = self.arrays.all_last_ends[:count]
            weighed[first : first + count] = self.arrays.weighed[:count]
        self.run.evaluations += len(rows)
        return self._scores(completion, last_ends, weighed)

    def _scores(self, completion: Ints, last_ends: Ints, weighed: Floats) -> Scores:
        scores = costed(self.costing, completion, None, last_ends - self._work, weighed)
        return with_failures(scores, last_ends)


def _view(array: Ints) -> Ints:
    view = array.view()
    view.flags.writeable = False
    return view


def _one_order(sequence: Ints, start: Ints, machine: Ints) -> list[int] | None:
    """An order of the jobs that every machine keeps, near to the sequence; or None."""
    followers: list[list[int]] = [[] for _ in sequence]
    waits_for = np.zeros_like(sequence)
    for starts, machines in zip(start[:, sequence], machine[:, sequence], strict=True):
        order = np.lexsort((starts, machines))
        follows = (np.diff(machines[order]) == 0) & (machines[order][1:] != NONE)
        waits_for[order[1:][follows]] += 1
        for ahead, place in np.column_stack((order[:-1], order[1:]))[follows].tolist():
            followers[ahead].append(place)
    ready, jobs = np.flatnonzero(waits_for == 0).tolist(), []
    while ready:
        jobs.append(sequence.item(ahead := heapq.heappop(ready)))
        for place in followers[ahead]:
            waits_for[place] -= 1
            if not waits_for[place]:
                heapq.heappush(ready, place)
    return jobs if len(jobs) == len(sequence) else None
