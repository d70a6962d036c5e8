"""A policy as a heuristic, which `hfs solve` and `hfs bench` run like any other."""

from collections.abc import Callable
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hfs_core import Context, Heuristic, InputError, NoPlanError, Schedule, heuristic
from hfs_gym.episode import Options, Size, new_episode, observation_of
from hfs_gym.stepping import DEAD_END, GOES_ON

Policy: TypeAlias = Callable[[dict[str, np.ndarray]], ArrayLike]


def as_heuristic(
    policy: Policy,
    name: str | None = None,
    *,
    choose_machines: bool = False,
    max_delay: float = 0.0,
    size: tuple[int, int, int] | None = None,
) -> Heuristic:
    """A heuristic that lets the policy play one episode.

    Parameters
    ----------
    policy
        From one observation to an action, or to a score for each action. The allowed action with
        the highest score is then taken.
    name
        By default, the function's name.
    choose_machines, max_delay, size
        Those of the environment in which it has learnt. Without ``size``, the observations are as
        large as each shop.
    """
    if not callable(policy):
        raise InputError(f"a policy is a function of an observation, not {policy!r:.60}")
    options = Options(choose_machines=choose_machines, max_delay=max_delay, size=size)

    def play(context: Context) -> Schedule:
        """Dispatch the jobs by a policy."""
        return _play(context, policy, options)

    play.__name__ = getattr(policy, "__name__", "policy")
    play.__doc__ = policy.__doc__ or play.__doc__
    # The plugin that offers this heuristic is the policy's, and a change there must rerun it.
    play.__module__ = getattr(policy, "__module__", __name__)
    made = heuristic(play, rule="refuses", objectives="any")
    return attrs.evolve(made, name=name) if name else made


def _play(context: Context, policy: Policy, options: Options) -> Schedule:
    shop = context.instance
    options.check(shop, size := options.size or Size.of([shop]))
    outputs = options.outputs(1, size)
    with context.off_clock():
        compiled = (context.evaluator.family or context.evaluator.name) != "numpy"
        episode = new_episode(shop, options, outputs, compiled)
    outcome = episode.begin(0)
    while outcome == GOES_ON:
        answer = policy(observation_of(outputs, 0))
        outcome = episode.step(_action(np.asarray(answer), outputs.action_mask[0]), 0)
    if outcome == DEAD_END:
        raise NoPlanError("the policy ran into a dead end, where no job can go on")
    context.count_evaluations(1)
    return episode.schedule()


def _action(answer: np.ndarray, mask: np.ndarray) -> int:
    allowed = np.flatnonzero(mask)
    if answer.shape == mask.shape:
        if np.isnan(scores := answer[allowed]).any():
            raise InputError("the policy gave the score nan to an allowed action")
        return int(allowed[scores.argmax()])
    if answer.size != 1 or answer.dtype.kind not in "iu":
        raise InputError(
            f"a policy gives one action, or a score for each of the {len(mask)}, "
            f"not {answer.dtype} of the shape {answer.shape}"
        )
    if answer.item() not in allowed:
        raise InputError(f"the policy chose the action {answer.item()}, which is masked")
    return int(answer.item())
