"""The environment, alone and as a vector."""

from typing import Any, ClassVar, TypeAlias

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from hfs_core import NEVER, Instance, Schedule
from hfs_core.toolkit import Floats
from hfs_gym.batch import Batch, Shops
from hfs_gym.episode import Options, observation_of
from hfs_gym.stepping import Outputs

Observation: TypeAlias = dict[str, np.ndarray]
Info: TypeAlias = dict[str, Any]
Flags: TypeAlias = NDArray[np.bool_]


class DispatchEnv(gymnasium.Env[Observation, np.int64]):
    """An action names a job. The engine places its next operation as early as the rules allow.

    The rewards of an episode add up to minus its cost.

    Under the core's five objectives, each step pays for the rise in a lower bound. Any other
    objective is paid at the end, when ``info["cost"]`` is the cost. If no job can go on,
    ``info["dead_end"]`` is true. A masked action is replaced by the first allowed one, and
    ``info["replaced"]`` says so.

    In an observation, times are divided by the shop's mean operation time, and *now* is the
    earliest start of any action. A smaller shop is padded. It has these keys:

        action_mask[action]        1 if it is allowed
        work[job, stage]           the time of each operation that is not yet placed, or else 0
        free[stage, machine]       how long from now the machine is busy, or -1 if there is none
        features[action, feature]  what the action would do; all 0 if it is not possible

    Parameters
    ----------
    shops
        One shop; a list, from which each episode draws one; or a function that makes a shop from a
        NumPy generator. ``reset(options={"shop": shop})`` plays any other.
    choose_machines
        The action is ``job * machines + machine``, where ``machines`` is that of ``size``.
        Otherwise the job takes the machine on which it ends first.
    max_delay
        An action is masked if it would start more than this after the earliest possible start,
        counted in mean operation times. With ``math.inf``, every possible action is allowed.
    size
        The most jobs, stages, and machines of a stage. By default, those of the given shops.
    dead_end_cost
        The cost of an episode in which no job can go on. Keep it above every real cost.
    compiled
        False runs the engine in Python, also where hfs-numba is installed.
    """

    def __init__(
        self,
        shops: Shops,
        *,
        choose_machines: bool = False,
        max_delay: float = 0.0,
        size: tuple[int, int, int] | None = None,
        dead_end_cost: float = 1e9,
        compiled: bool = True,
    ) -> None:
        options = Options(choose_machines=choose_machines, max_delay=max_delay, size=size)
        self._batch = Batch(shops, 1, options, dead_end_cost, compiled)
        self.observation_space, self.action_space = _spaces(self._batch.outputs)

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        self._batch.begin(0, self.np_random, (options or {}).get("shop"))
        return observation_of(self._batch.outputs, 0), {}

    def step(self, action: int | np.int64) -> tuple[Observation, float, bool, bool, Info]:
        batch = self._batch
        (reward,), (has_ended,) = batch.step(action)
        info: Info = {"replaced": bool(batch.outputs.replaced[0])}
        if has_ended:
            info |= {"cost": float(batch.costs[0]), "dead_end": bool(batch.is_dead_end[0])}
        return observation_of(batch.outputs, 0), float(reward), bool(has_ended), False, info

    def action_masks(self) -> Flags:
        """Which actions are allowed, under the name that sb3-contrib asks for."""
        return self._batch.outputs.action_mask[0] == 1

    @property
    def shop(self) -> Instance:
        """That of the current episode."""
        return self._batch.shop(0)

    def schedule(self) -> Schedule:
        """That of the episode which has just ended."""
        return self._batch.schedule(0)


class DispatchVectorEnv(VectorEnv):  # type: ignore[type-arg, unused-ignore]
    """``num_envs`` episodes side by side, in one process. The rest is as in `DispatchEnv`.

    In the step after its end, an environment ignores its action and begins a new episode.
    """

    metadata: ClassVar[Info] = {"autoreset_mode": AutoresetMode.NEXT_STEP}  # type: ignore[misc]

    def __init__(
        self,
        shops: Shops,
        num_envs: int = 1,
        *,
        choose_machines: bool = False,
        max_delay: float = 0.0,
        size: tuple[int, int, int] | None = None,
        dead_end_cost: float = 1e9,
        compiled: bool = True,
    ) -> None:
        options = Options(choose_machines=choose_machines, max_delay=max_delay, size=size)
        self._batch = Batch(shops, num_envs, options, dead_end_cost, compiled)
        self._ended: list[int] = []
        self.num_envs = num_envs
        self.single_observation_space, self.single_action_space = _spaces(self._batch.outputs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        self._ended = []
        for slot in range(self.num_envs):
            self._batch.begin(slot, self.np_random, (options or {}).get("shop"))
        return observation_of(self._batch.outputs, slice(None)), {}

    def step(self, actions: ArrayLike) -> tuple[Observation, Floats, Flags, Flags, Info]:
        batch = self._batch
        rewards, has_ended = batch.step(actions, resting=self._ended)
        for slot in self._ended:
            batch.begin(slot, self.np_random)
        self._ended = np.flatnonzero(has_ended).tolist()
        info = {"replaced": batch.outputs.replaced == 1, "_replaced": np.ones_like(has_ended)}
        if self._ended:
            for key, values in ("cost", batch.costs), ("dead_end", batch.is_dead_end):
                info[key], info[f"_{key}"] = values * has_ended, has_ended.copy()
        observation = observation_of(batch.outputs, slice(None))
        return observation, rewards, has_ended, np.zeros_like(has_ended), info

    def action_masks(self) -> Flags:
        """``[environment, action]``: which actions are allowed."""
        return self._batch.outputs.action_mask == 1

    def shop(self, environment: int) -> Instance:
        """That of an environment's current episode."""
        return self._batch.shop(environment)

    def schedule(self, environment: int) -> Schedule:
        """That of an environment whose episode has just ended."""
        return self._batch.schedule(environment)


def _spaces(outputs: Outputs) -> tuple[spaces.Space[Any], spaces.Space[np.int64]]:
    actions, largest = outputs.action_mask.shape[1], float(NEVER)
    observations: dict[str, spaces.Space[np.ndarray]] = {
        "features": spaces.Box(-largest, largest, outputs.features.shape[1:]),
        "action_mask": spaces.MultiBinary(actions),
        "work": spaces.Box(0, largest, outputs.work.shape[1:]),
        "free": spaces.Box(-1, largest, outputs.free.shape[1:]),
    }
    return spaces.Dict(observations), spaces.Discrete(actions)
