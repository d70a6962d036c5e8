import math
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from gymnasium.wrappers.vector import RecordEpisodeStatistics
from hypothesis import given
from hypothesis import strategies as st

import hfs_bench
import hfs_core as hfs
from hfs_core.toolkit import place_operations
from hfs_gym import FEATURES, DispatchEnv, DispatchVectorEnv, as_heuristic
from tests.constrained import COMPILED_SETS, constrained_shop, constrained_shops

# The mean operation takes 4.
SHOP = hfs.Instance([[2, 6], [4, 4], [6, 2]], [1, 2], due=[9, None, 8], weights=[1, 2, 3])
OBJECTIVES = "makespan", "flow_time", "tardiness", "max_tardiness", "late_jobs"


def play(environment, seed=0):
    """A random episode: its actions, observations and rewards, and the last info."""
    rng, (observation, _) = np.random.default_rng(seed), environment.reset(seed=seed)
    actions, observations, rewards, ended = [], [observation], [], False
    while not ended:
        allowed = np.flatnonzero(observation["action_mask"])
        actions.append(int(rng.choice(allowed)) if len(allowed) else 0)
        observation, reward, ended, _, info = environment.step(actions[-1])
        assert observation in environment.observation_space
        observations.append(observation)
        rewards.append(reward)
    return actions, observations, rewards, info


def column(observation, name):
    return observation["features"][:, FEATURES.index(name)].tolist()


@pytest.mark.parametrize("options", [{}, {"choose_machines": True, "size": (4, 3, 3)}])
def test_gymnasiums_own_checker(options):
    shops = [SHOP, hfs.Instance([[1], [2]], 2)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        environment = gymnasium.make("hfs/Dispatch-v0", shops=shops, compiled=False, **options)
        check_env(environment.unwrapped)


def test_an_observation_worked_out_on_paper():
    """Job 1 runs from 0 to 4 and from 4 to 8, and job 0 from 4 to 6. So it is now 6."""
    environment = DispatchEnv(SHOP, compiled=False)
    environment.reset()
    rewards = [environment.step(1)[1], environment.step(1)[1]]
    seen, reward, *_ = environment.step(0)
    assert [*rewards, reward] == [-8, 0, -4]
    expected = {
        "start": [0, 0, 0],
        "end": [1.5, 0, 1.5],
        "time": [1.5, 0, 1.5],
        "setup": [0, 0, 0],
        "idle": [1.5, 0, 0],
        "wait": [0, 0, 1.5],
        "work_left": [1.5, 0, 2],
        "operations_left": [1, 0, 2],
        "stage": [1, 0, 0],
        "has_due": [1, 0, 1],
        "slack": [-0.75, 0, -1.5],
        "weight": [1, 0, 3],
    }
    assert {name: column(seen, name) for name in FEATURES} == expected
    assert seen["action_mask"].tolist() == [1, 0, 1]
    assert seen["work"].tolist() == [[0, 1.5], [0, 0], [1.5, 0.5]]
    assert seen["free"].tolist() == [[0, -1], [0.5, 0]]


@pytest.mark.parametrize(("max_delay", "mask"), [(0, [1, 0, 0]), (0.9, [1, 1, 0]), (2, [1, 1, 1])])
def test_the_mask_allows_so_much_delay(max_delay, mask):
    shop = SHOP.replace(release=[0, 3, 8])
    seen, _ = DispatchEnv(shop, max_delay=max_delay, compiled=False).reset()
    assert seen["action_mask"].tolist() == mask


@given(
    constrained_shops(), st.sampled_from(OBJECTIVES), st.sampled_from([0, math.inf]), st.booleans()
)
def test_an_episode_is_the_plan_of_its_actions(shop, objective, max_delay, choose_machines):
    """The trials of the other actions leave no trace, under any mix of constraints."""
    shop, pins = shop.replace(objective=objective), choose_machines and not shop.goes_job_by_job
    environment = DispatchEnv(shop, max_delay=max_delay, choose_machines=pins, compiled=False)
    play(environment, seed=1)
    actions, seen, rewards, info = play(environment)
    if info["dead_end"] or not shop.times.any():
        return
    schedule = environment.schedule()
    assert hfs.check(shop, schedule) == []
    assert sum(rewards) == pytest.approx(-schedule.cost) == -info["cost"]
    if shop.goes_job_by_job:
        sequence = [*actions, *sorted({*range(shop.n_jobs)} - {*actions})]
        assert schedule == hfs.evaluator(shop, name="numpy").schedule(sequence)
        return
    operations, machine = [], np.full_like(shop.times, -1)
    for action, before in zip(actions, seen, strict=False):
        job, pin = divmod(action, max(shop.machines)) if pins else (action, -1)
        operations.append((job, int(column(before, "stage")[action])))
        machine[operations[-1]] = pin
    assert schedule == place_operations(shop, operations, machine)


@given(constrained_shops(names=COMPILED_SETS[0]), st.sampled_from(OBJECTIVES))
def test_each_step_takes_the_time_that_its_features_gave(shop, objective):
    """Only some actions are tried again after a step, and none of the others may be stale."""
    shop = shop.replace(objective=objective)
    environment = DispatchEnv(shop, max_delay=math.inf, compiled=False)
    actions, seen, _, info = play(environment)
    if info["dead_end"] or not shop.times.any():
        return
    start, end = environment.schedule().start, environment.schedule().end
    unit = shop.times.sum() / np.count_nonzero(shop.times)
    for job, before in zip(actions, seen, strict=False):
        stage = int(column(before, "stage")[job])
        ready = max([shop.release[job], *end[job, :stage]])
        assert column(before, "wait")[job] * unit == pytest.approx(start[job, stage] - ready)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_last_reward_corrects_nothing_under_a_built_in_objective(objective):
    """With one machine and one last job, the estimate is exact two steps before the end."""
    shop = hfs.Instance([[5.5, 0], [3, 2]], due=[2, 4], weights=[0.5, 2], objective=objective)
    environment = DispatchEnv(shop, compiled=False)
    environment.reset()
    rewards = [environment.step(action)[1] for action in (0, 1, 1)]
    assert (sum(rewards[:2]), rewards[2]) == (-environment.schedule().cost, 0)


def test_any_other_objective_is_paid_at_the_end():
    squares = hfs.Objective("squares", lambda completion, jobs: (completion**2).sum(axis=1))
    environment = DispatchEnv(SHOP.replace(objective=squares), compiled=False)
    *early, last = play(environment)[2]
    assert (set(early), last) == ({0}, -(environment.schedule().completion ** 2).sum())


@pytest.mark.parametrize("names", [("no_wait",), COMPILED_SETS[-1]])
def test_compiled_episodes_equal_those_in_python(names):
    pytest.importorskip("numba")
    shops = [constrained_shop(names, seed, 6, [2, 1, 3]) for seed in range(4)]
    fast, slow = (DispatchEnv(shops, max_delay=1, compiled=each) for each in (True, False))
    for seed in range(6):
        np.testing.assert_equal(play(fast, seed), play(slow, seed))
    assert "Binding" in repr(fast._batch._steps[0])


def test_the_vector_form_plays_what_single_environments_play():
    shops = [SHOP, hfs.Instance([[1], [2]], 2), hfs.Instance([[3, 1], [0, 2]], 1)]
    made = gymnasium.make_vec("hfs/Dispatch-v0", 4, shops=shops, compiled=False)
    vector, rng = RecordEpisodeStatistics(made), np.random.default_rng(0)
    singles = [DispatchEnv(shops, compiled=False) for _ in range(4)]
    seen, ended, costs = vector.reset(seed=0)[0], np.ones(4, bool), []
    expected = [each.reset(options={"shop": made.shop(k)})[0] for k, each in enumerate(singles)]
    ended[:] = False
    for _ in range(30):
        assert seen in vector.observation_space
        for slot in range(4):
            np.testing.assert_equal({key: seen[key][slot] for key in seen}, expected[slot])
        actions, had_ended = rng.integers(3, size=4), ended
        seen, rewards, ended, _, info = vector.step(actions)
        for slot, single in enumerate(singles):
            if had_ended[slot]:
                outcome = single.reset(options={"shop": made.shop(slot)})[0], 0, False
            else:
                outcome = single.step(actions[slot])
            expected[slot] = outcome[0]
            assert (rewards[slot], ended[slot]) == outcome[1:3]
            if ended[slot]:
                costs.append(made.schedule(slot).cost)
                assert costs[-1] == info["cost"][slot] == -info["episode"]["r"][slot]
    assert len(set(costs)) > 3


def test_a_function_makes_each_episodes_shop_from_the_seed():
    environment = DispatchEnv(lambda rng: hfs.Instance(rng.integers(1, 99, (3, 2))), compiled=False)
    shops = [environment.reset(seed=seed) and environment.shop for seed in (5, None, 5)]
    assert shops[0] == shops[2] != shops[1]


def test_a_masked_action_is_replaced_and_said_to_be():
    environment = DispatchEnv(SHOP.replace(release=[5, 0, 0]), compiled=False)
    environment.reset()
    seen, *_, info = environment.step(0)
    assert info["replaced"]
    assert seen["work"][:, 0].tolist() == [0.5, 0, 1.5]
    assert not environment.step(2)[4]["replaced"]


class Closing(hfs.Constraint):
    """Nothing starts after 3."""

    name = "closing"

    @staticmethod
    def earliest_start(tables, op):
        return op.start if op.start <= 3 else hfs.NEVER


def test_a_dead_end_ends_the_episode_at_its_own_cost():
    shop = hfs.Instance([[5], [1]], constraints=[Closing()])
    environment = DispatchEnv(shop, dead_end_cost=100, compiled=False)
    environment.reset()
    _, reward, ended, _, info = environment.step(0)
    assert (reward, ended, info["dead_end"]) == (-100, True, True)
    with pytest.raises(hfs.InputError, match="dead end"):
        environment.schedule()
    with pytest.raises(hfs.NoPlanError, match="dead end"):
        hfs.solve(shop, as_heuristic(lambda seen: 0), evaluator="numpy")
    assert hfs.solve(shop, as_heuristic(shortest), evaluator="numpy").makespan == 6


@pytest.mark.parametrize(
    ("shops", "options", "message"),
    [
        ([], {}, "at least one shop"),
        ("shop.txt", {}, "hfs_core.read"),
        (SHOP, {"size": (2, 2, 2)}, r"needs size=\(3, 2, 2\)"),
        (SHOP, {"size": 5}, "size takes"),
        (SHOP, {"max_delay": -1}, "max_delay must"),
        (SHOP, {"max_delay": math.nan}, "max_delay must"),
        (SHOP, {"num_envs": 0}, "num_envs must"),
        (SHOP.with_constraints("no_wait"), {"choose_machines": True}, "places a whole job"),
    ],
)
def test_refusals(shops, options, message):
    with pytest.raises(hfs.InputError, match=message):
        DispatchVectorEnv(shops, **options)


def test_a_variant_with_its_own_decode_is_refused():
    class Own(hfs.Variant):
        name = "own"

        def decode(self, *arguments):
            raise NotImplementedError

    with pytest.raises(hfs.InputError, match="cannot be placed step by step: its variant own"):
        DispatchEnv(SHOP.replace(variant=Own()))


def test_wrong_steps():
    environment = DispatchEnv(SHOP, compiled=False)
    with pytest.raises(hfs.InputError, match="call reset"):
        environment.step(0)
    environment.reset()
    for action in -1, 3, 0.5, [0, 1]:
        with pytest.raises(hfs.InputError, match=r"actions are 0 to 2|a whole number"):
            environment.step(action)


def shortest(seen):
    return -seen["features"][:, FEATURES.index("time")]


def test_a_policy_is_a_heuristic():
    """Shortest first, on paper: the first stage ends its jobs at 2, 6 and 12."""
    result = hfs.solve(SHOP, as_heuristic(shortest), evaluator="numpy")
    assert (result.heuristic, result.schedule.end.tolist()) == (
        "shortest",
        [[2, 8], [6, 10], [12, 14]],
    )


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (0, "action 0, which is masked"),
        ([1, 2], "a score for each of the 3"),
        ([np.nan] * 3, "nan"),
    ],
)
def test_a_policys_wrong_answer(answer, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.solve(SHOP, as_heuristic(lambda seen: answer), evaluator="numpy")


def test_bench_ranks_a_policy_and_reruns_it_when_its_weights_change(tmp_path):
    weights, shop = np.zeros(len(FEATURES)), hfs.Instance([[1, 9], [9, 1]], name="a")
    linear = as_heuristic(lambda seen: seen["features"] @ weights, "linear")
    costs = []
    for weights[FEATURES.index("time")] in (-1, 1):
        options = {"evaluator": "numpy", "workers": 1, "report": False}
        costs += hfs_bench.bench(shop, [linear], tmp_path, **options).results.cost.tolist()
    assert costs == [11, 19]
