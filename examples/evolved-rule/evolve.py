"""Evolve a rule's formula. Judge the winner with hfs bench, on shops that it has not seen.

$ python evolve.py
"""

import random
import time

import numpy as np

import hfs_core as hfs

rng, draw = np.random.default_rng(0), random.Random(0)
times, due = rng.integers(1, 100, (50, 5)), rng.integers(200, 1200, 50)
shop = hfs.Instance(times, [4, 2, 2, 2, 2], due=due, objective="tardiness")
sequences = [rng.permutation(50) for _ in range(4)]
FACTS = ["time", "work_left", "mean_time", "(due - clock)", "(clock - arrival)", "2"]
FORMS = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "min({}, {})", "max({}, {})"]


def cost(formula):
    return hfs.evaluator(shop, hfs.Rule("mine", index=formula)).score(sequences).cost.mean()


costs = {fact: cost(fact) for fact in FACTS}
began = time.process_time()
while len(costs) < 600:
    parents = sorted((each for each in costs if len(each) < 120), key=costs.get)[:10]
    child = draw.choice(FORMS).format(*draw.sample([*parents, *FACTS], 2))
    if child not in costs:
        costs[child] = cost(child)
best = min(costs, key=costs.get)
print(f"{best}: {costs[best]:.0f}, against {costs['(due - clock)']:.0f} for the earliest due time")
print(f"{(len(costs) - len(FACTS)) / (time.process_time() - began):.0f} formulas a second")
