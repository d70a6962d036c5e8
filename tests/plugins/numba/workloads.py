"""Small pieces of work that, between them, run every compiled kernel of every plugin.

For a new kernel, add a line to `WORKLOADS`. Each gives a result that must not depend on the CPU.
"""

import numpy as np

import hfs_core as hfs
from hfs_gym import DispatchEnv
from hfs_numba import QueueTrial
from tests.factories import as_instance, tiny_factory
from tests.shops import random_shop

SHORT_KEYS = random_shop(20, 6)
LONG_KEYS = random_shop(20, 6, high=10**6)
FACTORY = as_instance(tiny_factory(1, 20, [3, 2, 1, 4]), "tardiness")
NARROW = random_shop(30, 12).replace(machines=[3] * 6 + [2] + [3] * 5)
SKIPS = random_shop(20, 6, low=0, high=9)
DATED = SKIPS.replace(due=range(30, 130, 5))
INDEX = "formula('floor(sqrt(clock / time)) - log(mean_time + arrival)')"

WORKLOADS = {
    "lanes, 32- and 64-bit keys": lambda: [scores(shop) for shop in lookup_edges()],
    "lanes with queues, and the scalar decoder": lambda: [
        solved(SKIPS, f"neh(rule={rule})") for rule in ("spt", "random", INDEX)
    ],
    "a machine rule": lambda: solved(FACTORY, "neh(rule=atcs, machine_rule=shortest_time)"),
    "anneal, 32-bit keys": lambda: solved(SHORT_KEYS, "anneal(effort=0.02)"),
    "anneal, 64-bit keys": lambda: solved(LONG_KEYS, "anneal(effort=0.02)"),
    "anneal, a flow shop": lambda: solved(SHORT_KEYS.replace(machines=1), "anneal(effort=0.02)"),
    "anneal, a clear bottleneck": lambda: solved(NARROW, "anneal(effort=0.02)"),
    "anneal, scalar": lambda: solved(SKIPS, "anneal(effort=0.02)"),
    "no_wait": lambda: scores(SKIPS.replace(variant="no_wait"), "numba_no_wait"),
    "blocking": lambda: scores(SKIPS.replace(variant="blocking"), "numba_blocking"),
    "factory": lambda: [solved(FACTORY, f"neh(rule={rule})") for rule in ("fifo", "atc")],
    "anneal, plans": lambda: solved(SKIPS, "anneal(effort=0.02)", objective="flow_time"),
    "the engine": lambda: solved(
        SKIPS.with_constraints("max_wait(after=5)"), "anneal(effort=0.02)"
    ),
    "an objective on whole plans": lambda: solved(DATED, "neh", objective="earliness_tardiness"),
    "the learning environment": lambda: rewards_of_first_choices(FACTORY),
    "every operation of simd": lambda: simd_results(),
}


def solved(shop, spec, **settings):
    return hfs.solve(shop, spec, **settings).schedule.start.tolist()


def scores(shop, evaluator="numba"):
    """A batch, insertions and moves."""
    evaluator = hfs.plugins().evaluators[evaluator](shop)
    sequence = np.random.default_rng(1).permutation(shop.n_jobs)
    answers = [
        evaluator.score([np.roll(sequence, shift) for shift in range(17)]),
        evaluator.score_insertions(sequence[1:], sequence[0]),
        evaluator.score_moves(sequence, sequence[:9], sequence[::-1][:9]),
    ]
    return [[each.makespan.tolist(), each.idle.tolist()] for each in answers]


def lookup_edges():
    """Shops on both sides of each limit of the lanes' tables, buffers and keys."""
    machines = [3, 1, 2, 4, 5, 6, 64, 2]
    for jobs in 20, 33, 128, 129, 193, 256, 257:
        for high in 3, 255, 256, 65_535, 65_536, 10**9:
            times = random_shop(jobs, len(machines), high=min(high, 300)).times.copy()
            times[[0, jobs // 2, -1]] = high
            yield hfs.Instance(times, machines)


def rewards_of_first_choices(shop):
    environment, rewards, ended = DispatchEnv(shop), [], False
    observation, _ = environment.reset(seed=0)
    while not ended:
        observation, reward, ended, _, _ = environment.step(observation["action_mask"].argmax())
        rewards.append(float(reward))
    return rewards


def simd_results():
    from tests.plugins.numba.simd_operations import by_simd, random_operands

    return by_simd(*random_operands(0)).tolist()


def results():
    QueueTrial.operations_left = 0
    return {name: work() for name, work in WORKLOADS.items()}
