"""A Gymnasium environment in which an agent dispatches the jobs of a hybrid flow shop."""

import gymnasium

from hfs_gym.environments import DispatchEnv, DispatchVectorEnv
from hfs_gym.policies import as_heuristic
from hfs_gym.stepping import FEATURES

__all__ = ["FEATURES", "DispatchEnv", "DispatchVectorEnv", "as_heuristic"]

gymnasium.register(
    "hfs/Dispatch-v0", "hfs_gym:DispatchEnv", vector_entry_point="hfs_gym:DispatchVectorEnv"
)
