"""Steps a second of the Gymnasium environment, on one core. Run: python benchmarks/gym_speed.py

The time is CPU time inside ``step``, with the new episodes and without the policy's own time.
Steps that only begin a new episode are not counted. Nor are the first episodes on a list of shops,
in which each shop is set up.
"""

import time
from collections.abc import Callable

import numpy as np
from measuring import machine, print_table

import hfs_bench
from hfs_core import Instance
from hfs_gym import DispatchVectorEnv

ENVIRONMENTS, SECONDS = 64, 0.5


def steps_a_second(environment: DispatchVectorEnv, warm_episodes: int) -> float:
    """Under a random policy, over whole episodes."""
    rng, (observation, _) = np.random.default_rng(0), environment.reset(seed=0)
    steps = seconds = episodes = 0
    ended = np.zeros(environment.num_envs, bool)
    while True:
        mask = observation["action_mask"]
        actions = (mask * (1 + rng.random(mask.shape))).argmax(axis=1)
        steps += int((~ended).sum())
        began = time.process_time()
        observation, _, ended, _, _ = environment.step(actions)
        seconds += time.process_time() - began
        episodes += bool(ended[0])
        if ended[0] and episodes <= warm_episodes:
            steps = seconds = 0
        elif ended[0] and seconds > SECONDS:
            return steps / seconds


def shops(jobs: int, stages: int, **options: object) -> list[Instance]:
    return hfs_bench.generate(jobs=jobs, stages=stages, count=16, **options)


def new_shop(jobs: int, stages: int) -> Callable[[np.random.Generator], Instance]:
    return lambda rng: Instance(rng.integers(1, 100, (jobs, stages)), 3)


def main() -> None:
    factory = {"machine_spread": 0.5, "families": 4, "max_setup_time": 30, "shifts": "6-14"}
    cases = {
        "20 × 5": (shops(20, 5), {}),
        "50 × 10": (shops(50, 10), {}),
        "150 × 20": (shops(150, 20), {}),
        "20 × 5, choosing machines": (shops(20, 5), {"choose_machines": True}),
        "20 × 5, a factory": (shops(20, 5, **factory), {}),
        "20 × 5, crews": (shops(20, 5, constraints=["crews"]), {}),
        "20 × 5, no-wait: a step is a whole job": (shops(20, 5, constraints=["no_wait"]), {}),
        "50 × 10, a new shop for each episode": (new_shop(50, 10), {}),
        "20 × 5, a new shop for each episode": (new_shop(20, 5), {}),
    }
    print(machine())
    rows = []
    for name, (given, options) in cases.items():
        fast = steps_a_second(
            DispatchVectorEnv(given, ENVIRONMENTS, **options), 0 if callable(given) else 6
        )
        plain = steps_a_second(DispatchVectorEnv(given, 2, compiled=False, **options), 0)
        rows.append((name, f"{fast:,.0f}", f"{fast / plain:.0f}×"))
    print_table(["Shops", "Steps a second", "Against the Python engine"], rows)


if __name__ == "__main__":
    main()
