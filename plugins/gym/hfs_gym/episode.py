"""One shop on the engine, ready for any number of episodes."""

import math
import numbers
from collections.abc import Iterable
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import (
    NEVER,
    Costing,
    EvaluatorUnavailable,
    InputError,
    Instance,
    ObjectiveKind,
    Schedule,
    StageRules,
    notice,
    plugins,
)
from hfs_core.engine import Engine, EngineDecoder
from hfs_core.limits import NO_DUE
from hfs_gym import stepping
from hfs_gym.stepping import FEATURES, NONE, Outputs

_ESTIMATED = (
    ObjectiveKind.MAKESPAN,
    ObjectiveKind.FLOW_TIME,
    ObjectiveKind.TARDINESS,
    ObjectiveKind.MAX_TARDINESS,
    ObjectiveKind.LATE_JOBS,
)
_not_compilable: set[tuple[type, ...]] = set()


class Size(NamedTuple):
    """What the observations have room for. ``machines`` is that of one stage."""

    jobs: int
    stages: int
    machines: int

    @classmethod
    def of(cls, shops: Iterable[Instance]) -> "Size":
        sizes = [(shop.n_jobs, shop.n_stages, max(shop.machines)) for shop in shops]
        return cls(*map(max, zip(*sizes, strict=True)))


def _as_size(given: Iterable[int] | None) -> Size | None:
    if given is None:
        return None
    counts = list(given) if isinstance(given, Iterable) else []
    if len(counts) != 3 or not all(isinstance(n, numbers.Integral) and n > 0 for n in counts):
        raise InputError(f"size takes the most jobs, stages and machines of a stage, not {given!r}")
    return Size(*map(int, counts))


@attrs.frozen(kw_only=True)
class Options:
    """What a policy must see alike when it learns and when it is used. See `DispatchEnv`."""

    choose_machines: bool = False
    max_delay: float = attrs.field(default=0.0)
    size: Size | None = attrs.field(default=None, converter=_as_size)

    @max_delay.validator
    def _check(self, _field: object, value: object) -> None:
        if not (isinstance(value, numbers.Real) and float(value) >= 0):
            raise InputError(f"max_delay must be 0 or more, or math.inf, not {value!r}")

    def outputs(self, slots: int, size: Size) -> Outputs:
        actions = size.jobs * (size.machines if self.choose_machines else 1)
        return Outputs(
            np.zeros((slots, actions, len(FEATURES)), np.float32),
            np.zeros((slots, actions), np.int8),
            np.zeros((slots, size.jobs, size.stages), np.float32),
            np.zeros((slots, size.stages, size.machines), np.float32),
            np.zeros(slots),
            np.zeros(slots, np.int8),
        )

    def check(self, shop: Instance, size: Size) -> None:
        """Refuse a shop that cannot be dispatched with these options."""
        name = shop.name or "the shop"
        if shop.variant and shop.variant.decodes_itself:
            raise InputError(
                f"{name} cannot be placed step by step: its variant {shop.variant.name} decodes "
                "whole sequences with its own code. Write it as a constraint"
            )
        if self.choose_machines and shop.goes_job_by_job:
            raise InputError(
                f"{name} limits the waiting or the room between stages, so a step places a whole "
                "job and cannot name one machine; leave out choose_machines"
            )
        needed = Size.of([shop])
        if any(need > room for need, room in zip(needed, size, strict=True)):
            raise InputError(
                f"{name} needs size={tuple(needed)} for its jobs, stages and machines of a stage, "
                f"and the observations have room for {tuple(size)}; give a larger size"
            )


def new_episode(shop: Instance, options: Options, outputs: Outputs, compiled: bool) -> "Episode":
    """Compiled if that is wanted, and hfs-numba is there and can compile the shop's constraints."""
    kinds = tuple(map(type, shop.all_constraints))
    if compiled and "numba" in plugins().evaluators and kinds not in _not_compilable:
        try:
            from hfs_numba.kernels import CompiledDecoder

            return Episode(shop, options, outputs, CompiledDecoder)
        except (EvaluatorUnavailable, TypeError) as error:
            _not_compilable.add(kinds)
            notice(f"the environment runs in Python, which is far slower: {error}")
    return Episode(shop, options, outputs, EngineDecoder)


class Episode:
    """``step(action, slot)`` is `stepping.step` for this shop."""

    def __init__(
        self, shop: Instance, options: Options, outputs: Outputs, decoder_type: type[EngineDecoder]
    ) -> None:
        self.shop, self._outputs, costing = shop, outputs, Costing(shop)
        self.scale, self.is_estimated = costing.scale, costing.kind in _ESTIMATED
        compiler = decoder_type.compiler
        # Whole jobs choose their machines as in a sequence, so both give the same plan.
        self._engine = engine = (
            decoder_type(shop, StageRules.of(shop)).engine
            if shop.goes_job_by_job
            else Engine(shop, compiler)
        )
        if (failed := engine.place(0, len(engine.fixed))) != NONE:
            raise engine.no_place(failed)
        floor, visits = engine.floor, shop.times.T > 0
        floor.status[0].has_queues = 0
        unit = float(shop.times.sum() / visits.sum()) if visits.any() else 1.0
        choices = outputs.free.shape[2] if options.choose_machines else 1
        remembers = any(each.overrides("remember") for each in shop.all_constraints)
        settings = {
            "fixed": len(engine.fixed),
            "choices": choices,
            "pins": options.choose_machines,
            "whole_jobs": shop.goes_job_by_job,
            "has_loads": bool(shop.stages_with_loads),
            "stages_apart": not (remembers or shop.stages_with_loads or shop.goes_job_by_job),
            "max_delay": math.floor(min(options.max_delay * unit, NEVER)),
            "objective": costing.kind if self.is_estimated else NONE,
        }
        columns = {name: np.array([value], np.int64) for name, value in settings.items()}
        operations, open_time = np.arange(visits.size).reshape(visits.shape), shop.times.T
        open_time = open_time * engine.is_open
        first_open = np.where(engine.is_open, operations, visits.size).min(axis=0)
        next_open, next_stage, lateness = np.zeros((3, shop.n_jobs), np.int64)
        state = stepping.State(
            engine.place,
            floor.tasks,
            floor.machines,
            floor.order,
            floor.first_machine,
            compiler.records(stepping.Settings, 1, **columns),
            compiler.records(stepping.Trial, shop.n_jobs * choices),
            outputs,
            1 / unit,
            open_time.ravel(),
            open_time[::-1].cumsum(axis=0)[::-1].ravel(),
            engine.is_open[::-1].cumsum(axis=0)[::-1].ravel(),
            np.where(first_open < visits.size, first_open, NONE),
            next_open,
            next_stage,
            lateness,
            np.where(visits, operations, NONE).max(axis=0),
            shop.release.copy(),
            np.where(shop.due < NO_DUE, shop.due, NEVER),
            shop.weights.astype(float),
            costing.target.copy(),
            costing.weights.copy(),
        )
        self.step = compiler.bind(stepping.step, state)

    def begin(self, slot: int) -> int:
        """The first observation. A larger shop may have had the slot, so all of it is cleared."""
        outputs = self._outputs
        outputs.features[slot] = outputs.action_mask[slot] = outputs.work[slot] = 0
        outputs.free[slot] = -1
        return self.step(stepping.RESET, slot)

    def schedule(self) -> Schedule:
        """Of a finished episode."""
        return Schedule(self.shop, self._engine.table("start"), self._engine.table("machine"))


def observation_of(outputs: Outputs, slots: int | slice) -> dict[str, np.ndarray]:
    """A copy, since the next step writes over the outputs."""
    names = "features", "action_mask", "work", "free"
    return {name: getattr(outputs, name)[slots].copy() for name in names}
