"""The state of one solve: its clock, its progress, and whether it must stop."""

import contextlib
import functools
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from hfs_core.decoding.watch import SearchWatch
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance

# The module's own functions wrap these, and spend 8 µs of each solve on making enums.
_signal = getattr(signal, "_signal", signal)

T = TypeVar("T")
Clock = Literal["wall", "cpu", "evaluations"]
_FINE_TICK = 5e-4
# Reading the CPU clock can cost as much as a batch of scores, so a reading is used for this long.
_CPU_READING_LASTS = 2e-4


@functools.cache
def _cpu_tick() -> float:
    """It is measured, because Windows reports 100 ns for a clock that moves every 15.6 ms."""
    readings = [time.process_time()]
    while len(readings) < 3:
        if (now := time.process_time()) != readings[-1]:
            readings.append(now)
    return min(readings[1] - readings[0], readings[2] - readings[1])


class _Pair(NamedTuple):
    fraction: float
    makespan: float | None


class Progress(_Pair):
    """The share of the work done, and the best schedule's makespan and ``cost``, if known.

    Both are in the user's unit. It unpacks to the share and the makespan.
    """

    cost: float | None = None


class Run:
    """Shared by a solve's contexts and evaluators, so that the toolkit needs only an evaluator."""

    def __init__(
        self,
        time_limit: float | None = None,
        callback: Callable[[Progress], Any] | None = None,
        clock: Clock = "wall",
        shop: Instance | None = None,
    ) -> None:
        self.clock, self._shop, self._counted = clock, shop, 0
        self._counters: list[Ints] = []
        self.best_cost: Any = math.inf
        self.best_scorer: Any = None
        self.improvements: list[tuple[float, int, Any]] = []
        self._cpu_reading, self._part_began = (-math.inf, 0.0), 0.0
        self.cut_short: str | None = None
        self.watch: SearchWatch | None = None
        self.bound_ticks = 0
        self.cost_bound: float | None = None
        if clock == "cpu":
            _cpu_tick()  # Measuring it takes CPU time.
        self._began, self._cpu_began = time.perf_counter(), time.process_time()
        self._limit = math.inf if time_limit is None else time_limit
        self._callback = callback
        self._asked_to_stop: str | None = None
        self._done, self._share, self._reported = 0.0, 1.0, 0.0
        self._paused = self.is_scoring = False

    @property
    def evaluations(self) -> int:
        if not self._counters:
            return self._counted
        return self._counted + sum(each.item(0) for each in self._counters)

    @evaluations.setter
    def evaluations(self, count: int) -> None:
        self._counted += count - self.evaluations

    def new_counter(self) -> Ints:
        """Compiled code adds its evaluations to the first cell. The rest keeps threads apart."""
        self._counters.append(np.zeros(16, np.int64))
        return self._counters[-1]

    @property
    def evaluations_left(self) -> int | None:
        is_limited = self.clock == "evaluations" and self._limit < math.inf
        return max(0, math.ceil(self._limit) - self.evaluations) if is_limited else None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def cpu_seconds(self) -> float:
        """Wall time is the finer reading, wherever a coarse CPU clock agrees with it."""
        wall, cpu = self.seconds, time.process_time() - self._cpu_began
        tick = _cpu_tick()
        return wall if tick > _FINE_TICK and abs(wall - cpu) <= 2 * tick else cpu

    @property
    def deadline(self) -> float | None:
        if self._limit == math.inf:
            return None
        if self.clock == "wall":
            return self._began + self._limit
        return time.perf_counter() + (self._limit - self._used()) / self._per_second()

    @property
    def spent(self) -> float:
        length = self._limit - self._part_began
        return (self._used() - self._part_began) / length if length > 0 else 1.0

    def _used(self) -> float:
        """In the limit's unit."""
        if self.clock == "wall":
            return time.perf_counter() - self._began
        if self.clock == "evaluations":
            if self.watch:
                self.watch.note_look(self.evaluations, self.seconds)
            return self.evaluations
        if (now := time.perf_counter()) > self._cpu_reading[0]:
            self._cpu_reading = now + _CPU_READING_LASTS, self.cpu_seconds
        return self._cpu_reading[1]

    def _per_second(self) -> float:
        """The limit's units in a second. For evaluations, the pace so far, or at first a guess."""
        return (
            (self.evaluations + 100) / (self.seconds + 1e-3) if self.clock == "evaluations" else 1
        )

    def found(self, cost: Any, shop: Instance, scorer: Any = None) -> None:
        """Note the cost of a whole schedule. One of a mirror counts only if it lost nothing."""
        ours = cost < self.best_cost and self._shop
        if ours and (shop.features, shop.times.shape) == (ours.features, ours.times.shape):
            self.best_cost, self.best_scorer = cost, scorer
            seconds = self._used() if self.clock == "cpu" else self.seconds
            self.improvements.append((seconds, self.evaluations, cost))

    @property
    def needs_small_steps(self) -> bool:
        """Whether a callback follows the run, its evaluations are limited, or it must stop soon."""
        watched = self._callback or self._asked_to_stop or self.clock == "evaluations"
        return bool(watched) or self._limit - self._used() < 0.005

    def should_stop(self) -> bool:
        """Whether to finish now. A true answer marks the result as cut short."""
        if self._asked_to_stop:
            self.cut_short = self._asked_to_stop
        elif self._limit < math.inf and self._used() >= self._limit:
            self.cut_short = "time limit"
        else:
            return False
        return True

    def report(
        self, fraction: float, makespan: float | None = None, cost: float | None = None
    ) -> None:
        # A later loop starts from 0 again, but progress never goes back.
        self._reported = max(self._reported, self._done + self._share * fraction)
        if self._callback:
            state = Progress(self._reported, makespan)
            state.cost = cost
            if self._callback(state):
                self._asked_to_stop = self._asked_to_stop or "callback"

    def steps(self, items: Sequence[T], growth: int = 1) -> Iterator[T]:
        """Yield the items, reporting progress, until the run must stop; always the first.

        The work up to item ``k`` is taken to grow as ``k ** growth``.
        """
        done, share, count = self._done, self._share, len(items)
        try:
            for index, item in enumerate(items):
                if self._callback:
                    low, high = (index / count) ** growth, ((index + 1) / count) ** growth
                    self._done, self._share = done + share * low, share * (high - low)
                    self.report(0.0)
                if index and self.should_stop():
                    return
                yield item
        finally:
            self._done, self._share = done, share

    @contextlib.contextmanager
    def part(self, seconds: float | None, share: float = 1.0) -> Iterator[None]:
        """Give a nested heuristic some seconds, or a share of what is left, and no progress."""
        whole, used = (self._limit, self._share, self._part_began), self._used()
        allowed = math.inf if seconds is None else seconds * self._per_second()
        self._limit = min(self._limit, used + allowed, used + (self._limit - used) * share)
        self._share, self._part_began = 0.0, used
        try:
            yield
        finally:
            self._limit, self._share, self._part_began = whole

    @contextlib.contextmanager
    def off_clock(self) -> Iterator[None]:
        """Leave imports and compilation out of the run's time and its limit."""
        wall, cpu, nested = time.perf_counter(), time.process_time(), self._paused
        self._paused = True
        try:
            yield
        finally:
            self._paused = nested
            if not nested:
                self._began += time.perf_counter() - wall
                self._cpu_began += time.process_time() - cpu

    @contextlib.contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Turn a first Ctrl-C into a request to stop. One that nobody heeds is raised after all."""

        def ask_to_stop(_number: int, _frame: Any) -> None:
            if self._asked_to_stop == "interrupt":
                raise KeyboardInterrupt
            self._asked_to_stop = "interrupt"

        if (
            threading.current_thread() is not threading.main_thread()
            or _signal.getsignal(_signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return
        _signal.signal(_signal.SIGINT, ask_to_stop)
        try:
            yield
        finally:
            _signal.signal(_signal.SIGINT, signal.default_int_handler)
        if self._asked_to_stop == "interrupt" != self.cut_short:
            raise KeyboardInterrupt
