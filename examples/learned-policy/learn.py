"""Learn a linear policy by the cross-entropy method, and rank it with two heuristics.

Each of 64 environments tries other weights on the same shop. The best eight shape the next round.

$ python learn.py
"""

import numpy as np

import hfs_bench
import hfs_gym

shops = hfs_bench.generate(jobs=20, stages=5, count=40, objective="flow_time")
environments, rng = hfs_gym.DispatchVectorEnv(shops[:30], num_envs=64), np.random.default_rng(0)
weights, spread = np.zeros(len(hfs_gym.FEATURES)), 1.0
for shop in shops[:30]:
    trials = rng.normal(weights, spread, (64, len(weights)))
    (seen, _), rewards, ended = environments.reset(options={"shop": shop}), 0, [False]
    while not ended[0]:
        scores = np.einsum("eaf,ef->ea", seen["features"], trials)
        actions = np.where(seen["action_mask"], scores, -np.inf).argmax(axis=1)
        seen, reward, ended, _, _ = environments.step(actions)
        rewards += reward
    best = trials[np.argsort(rewards)[-8:]]
    weights, spread = best.mean(axis=0), best.std(axis=0) + 0.05

linear = hfs_gym.as_heuristic(lambda seen: seen["features"] @ weights, "linear")
experiment = hfs_bench.bench(
    shops[30:], [linear, "dispatch", "neh"], "out", workers=0, report=False
)
print(experiment.summary[["heuristic", "arpd"]])
