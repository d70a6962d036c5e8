"""The state of one solve: its clock, its progress, and whether it must stop."""

import contextlib
import functools
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
_FINE_TICK = 5e-4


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
        self, time_limit: float | None = None, callback: Callable[[Progress], Any] | None = None
    ) -> None:
        self.cut_short: str | None = None
        self.bound_ticks = 0
        self.cost_bound: float | None = None
        self._began, self._cpu_began = time.perf_counter(), time.process_time()
        self._limit = math.inf if time_limit is None else time_limit
        self._callback = callback
        self._asked_to_stop: str | None = None
        self._done, self._share, self._reported = 0.0, 1.0, 0.0
        self._paused = False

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
        return None if self._limit == math.inf else self._began + self._limit

    def should_stop(self) -> bool:
        """Whether to finish now. A true answer marks the result as cut short."""
        if self._asked_to_stop:
            self.cut_short = self._asked_to_stop
        elif time.perf_counter() - self._began >= self._limit:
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
    def part(self, time_limit: float | None) -> Iterator[None]:
        """Give a nested heuristic a limit of its own. It does not move the progress on."""
        limit, whole, self._share = self._limit, self._share, 0.0
        if time_limit is not None:
            self._limit = min(limit, self.seconds + time_limit)
        try:
            yield
        finally:
            self._limit, self._share = limit, whole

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

        def ask_to_stop(_signal: int, _frame: Any) -> None:
            if self._asked_to_stop == "interrupt":
                raise KeyboardInterrupt
            self._asked_to_stop = "interrupt"

        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return
        signal.signal(signal.SIGINT, ask_to_stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self._asked_to_stop == "interrupt" != self.cut_short:
            raise KeyboardInterrupt
