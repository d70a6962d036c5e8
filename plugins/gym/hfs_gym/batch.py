"""Episodes side by side: their shops, their rewards and their ends."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfs_core import InputError, Instance, Schedule
from hfs_core.toolkit import Floats, Ints
from hfs_gym.episode import Episode, Options, Size, new_episode
from hfs_gym.stepping import DEAD_END, FINISHED, GOES_ON, Outputs

Shops: TypeAlias = Instance | Iterable[Instance] | Callable[[np.random.Generator], Instance]


class Batch:
    """Each *slot* plays one episode at a time.

    Attributes
    ----------
    costs
        Of each slot's episode: minus the sum of its rewards so far.
    """

    def __init__(
        self, shops: Shops, slots: int, options: Options, dead_end_cost: float, compiled: bool
    ) -> None:
        if not (isinstance(slots, int | np.integer) and slots >= 1):
            raise InputError(f"num_envs must be 1 or more, not {slots!r}")
        self._options, self._dead_end_cost, self._compiled = options, dead_end_cost, compiled
        self._draw = shops if callable(shops) else None
        self._shops = _as_list(shops(np.random.default_rng(0)) if callable(shops) else shops)
        if not self._shops:
            raise InputError("give at least one shop")
        self.size: Size = options.size or Size.of(self._shops)
        for shop in self._shops:
            options.check(shop, self.size)
        self.outputs: Outputs = options.outputs(slots, self.size)
        self.costs: Floats = np.zeros(slots)
        self._outcomes: Ints = np.full(slots, GOES_ON)
        self._episodes: dict[int, Episode] = {}
        self._steps: list[Callable[[int, int], int]] = [_not_begun] * slots
        self._scales = np.ones(slots)
        # Setting a shop up takes as long as hundreds of steps, so each is kept for its next turn.
        self._idle: dict[int, list[Episode]] = defaultdict(list)
        self._listed = {id(shop) for shop in self._shops if not self._draw}

    def begin(self, slot: int, rng: np.random.Generator, shop: Instance | None = None) -> None:
        if shop is None:
            shop = self._draw(rng) if self._draw else self._shops[rng.integers(len(self._shops))]
        if id(shop) not in self._listed:
            self._options.check(_as_shop(shop), self.size)
        if (last := self._episodes.pop(slot, None)) and id(last.shop) in self._listed:
            self._idle[id(last.shop)].append(last)
        self._steps[slot] = _not_begun
        idle = self._idle.get(id(shop))
        episode = self._episodes[slot] = (
            idle.pop() if idle else new_episode(shop, self._options, self.outputs, self._compiled)
        )
        self._steps[slot], self._scales[slot], self.costs[slot] = episode.step, episode.scale, 0
        self._outcomes[slot] = GOES_ON
        episode.begin(slot)

    def step(
        self, actions: ArrayLike, resting: Iterable[int] = ()
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The rewards, and which episodes have ended. The ``resting`` slots do nothing."""
        steps, resting = self._steps.copy(), list(resting)
        for slot in resting:
            steps[slot] = _rest
        chosen = enumerate(zip(steps, self._checked(actions), strict=True))
        self._outcomes = np.array([step(action, slot) for slot, (step, action) in chosen])
        costs, has_ended = self.outputs.estimate / self._scales, self._outcomes != GOES_ON
        for slot in has_ended.nonzero()[0].tolist():
            if self._outcomes[slot] == DEAD_END:
                costs[slot] = self._dead_end_cost
            elif not self._episodes[slot].is_estimated:
                costs[slot] = self.schedule(slot).cost
        costs[resting] = self.costs[resting]
        rewards, self.costs = self.costs - costs, costs
        return rewards, has_ended

    def shop(self, slot: int) -> Instance:
        if slot not in self._episodes:
            raise InputError("there is no shop yet: call reset first")
        return self._episodes[slot].shop

    def schedule(self, slot: int) -> Schedule:
        if self._outcomes[slot] != FINISHED:
            reason = "ran into a dead end" if self.is_dead_end[slot] else "has not ended"
            raise InputError(f"there is no schedule, as the episode {reason}")
        return self._episodes[slot].schedule()

    @property
    def is_dead_end(self) -> NDArray[np.bool_]:
        return self._outcomes == DEAD_END

    def _checked(self, given: ArrayLike) -> list[int]:
        actions, (slots, count) = np.asarray(given), self.outputs.action_mask.shape
        if actions.size != slots or actions.dtype.kind not in "iu":
            raise InputError(f"give a whole number for each environment, not {given!r:.60}")
        if actions.min() < 0 or actions.max() >= count:
            wrong = actions.min() if actions.min() < 0 else actions.max()
            raise InputError(f"the actions are 0 to {count - 1}, and {wrong} is none of them")
        return actions.ravel().tolist()


def _as_list(given: object) -> list[Instance]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [*map(_as_shop, given)]
    return [_as_shop(given)]


def _as_shop(given: object) -> Instance:
    if not isinstance(given, Instance):
        raise InputError(f"a shop is an Instance, not {given!r:.60}; hfs_core.read reads a file")
    return given


def _rest(_action: int, _slot: int) -> int:
    return GOES_ON


def _not_begun(_action: int, _slot: int) -> int:
    raise InputError("call reset before step")
