"""Rules with an index, rules that see the machine, and machine rules, against plain loops."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from tests import factory_simulation as simulation
from tests.constrained import FACTORY, constrained_shops
from tests.factories import as_instance, factories, tiny_factory
from tests.plugins.factory.test_decoding import plan_of, same, sequences
from tests.shops import dated_shops

MACHINE_RULES = {
    "earliest_end": lambda end, free, time: 0,
    "earliest_free": lambda end, free, time: free,
    "shortest_time": lambda end, free, time: time,
    hfs.MachineRule("mixed", lambda op: -math.log(op.end) if op.time > 2 else op.time): (
        lambda end, free, time: -math.log(end) if time > 2 else time
    ),
}


def apparent_cost(data, job, stage, clock, time, mean_time, k):
    """Minus the logarithm of the published index."""
    due, weight = data["due"][job], data["weights"][job]
    if due is None or not weight:
        return math.inf
    slack = max(due - clock - time - sum(data["times"][job][stage + 1 :]), 0)
    return math.log(time / weight) + slack / (k * mean_time)


def atcs(data, job, stage, clock, queue):
    mean_time = sum(data["times"][each][stage] for each in queue) / len(queue)
    mean_setup = sum(setup for setup, _ in queue.values()) / len(queue)
    setup, time = queue[job]
    cost = apparent_cost(data, job, stage, clock, time, mean_time, 3)
    return cost + (setup and setup / (0.25 * mean_setup))


ASKED = {
    "sst": lambda data, job, stage, clock, queue: queue[job][0],
    "atcs(3, 0.25)": atcs,
    "formula('machine_time')": lambda data, job, stage, clock, queue: queue[job][1],
    hfs.Rule("most", pick=lambda q, clock: q.jobs[q.setups.argmax()], sees_machine=True): (
        lambda data, job, stage, clock, queue: -queue[job][0]
    ),
}


def simulate(data, sequence, machine_rule=MACHINE_RULES["earliest_end"], asked=None, index=None):
    plan, arrival = {}, {job: data["release"][job] for job in sequence}
    for stage, count in enumerate(data["machines"]):
        line = [job for job in sequence if data["times"][job][stage]]
        if stage:
            line.sort(key=lambda job: (arrival[job], arrival[job] and job))
        state, clock = [(0, None)] * count, 0

        def options(job, stage=stage, state=state):
            """By machine: the end, the setup, the start and the time."""
            return {
                machine: (
                    *simulation.operation(data, job, stage, machine, arrival[job], *state[machine]),
                    simulation.machine_data(data, stage, machine)["times"][job],
                )
                for machine in range(len(state))
                if simulation.can_run(data, job, stage, machine)
            }

        def best(job, state=state):
            return min(
                (machine_rule(end, state[m][0], time), end, setup, state[m][0], m)
                for m, (end, setup, _, time) in options(job).items()
            )[-1]

        while line:
            job, table = line[0], {each: options(each) for each in line}
            if stage and index:
                clock = max(clock, table[job][best(job)][2])
                queue = [each for each in line if arrival[each] <= clock]
                job = min(queue, key=lambda each: index(each, stage, clock, queue))
            machine = best(job)
            if stage and asked:
                begins = {}
                for each in reversed(line):
                    for m, (_, setup, start, _) in table[each].items():
                        begins[m] = max(arrival[each], start - setup), state[m][0], m
                clock, _, machine = min(begins.values())
                there = [j for j in line if arrival[j] <= clock and machine in table[j]]
                queue = {each: table[each][machine][1::2] for each in there}
                job = min(queue, key=lambda each: asked(data, each, stage, clock, queue))
            line.remove(job)
            end, _, start, _ = table[job][machine]
            plan[job, stage], state[machine] = (machine, start, end), (end, job)
            arrival[job] = end + simulation.lag(data, job, stage)
    return plan


def assert_follows(data, expected, names=("numpy", "numba"), **rules):
    shop = as_instance(data, "flow_time")
    batch = sequences(shop, 3).tolist()
    plans = [expected(each) for each in batch]
    ends = [simulation.completions(data, plan, range(shop.n_jobs)) for plan in plans]
    # Each set of constraints takes seconds to compile.
    for name in names[: 1 + (len(shop.all_constraints) == len(FACTORY))]:
        evaluator = hfs.evaluator(shop, name=name, **rules)
        assert evaluator.score(batch).cost.tolist() == [*(ends - shop.release) @ shop.weights]
        assert plan_of(evaluator.schedule(batch[0])) == plans[0]


@pytest.mark.usefixtures("each_decoder")
@given(factories(9))
def test_an_index_in_a_factory(data):
    def atc(job, stage, clock, queue):
        mean = sum(data["times"][each][stage] for each in queue) / len(queue)
        return apparent_cost(data, job, stage, clock, data["times"][job][stage], mean, 0.5)

    assert_follows(data, lambda jobs: simulate(data, jobs, index=atc), rule="atc(k=0.5)")


@pytest.mark.usefixtures("each_decoder")
@pytest.mark.parametrize("rule", ASKED, ids=lambda rule: getattr(rule, "name", rule))
@given(factories(8))
def test_the_machine_that_asks_gets_the_job(rule, data):
    names = ["numpy", "numba"][: 1 + isinstance(rule, str)]
    assert_follows(data, lambda jobs: simulate(data, jobs, asked=ASKED[rule]), names, rule=rule)


@pytest.mark.parametrize("rule", MACHINE_RULES, ids=lambda rule: getattr(rule, "name", rule))
@given(factories(7))
def test_a_machine_rule_chooses_the_machine(rule, data):
    assert_follows(data, lambda jobs: simulate(data, jobs, MACHINE_RULES[rule]), machine_rule=rule)


@pytest.mark.usefixtures("on_lanes")
@given(
    st.builds(tiny_factory, st.integers(0, 10**6), st.just(40), st.just([3, 2, 4, 1])),
    st.permutations(["atcs", "atc", "sst", "spt", "fifo", "formula('log(mean_setup - setup)')"]),
)
def test_long_queues_on_the_lanes_are_served_as_on_the_engine(data, rules):
    shop = as_instance(data, "tardiness")
    if len(shop.all_constraints) == len(FACTORY):
        lanes, batch = hfs.evaluator(shop, rules[:3]), sequences(shop, 20)
        engine = hfs.plugins().evaluators["engine-numba"](shop, lanes.rules)
        assert same(lanes.score(batch), engine.score(batch))


@given(dated_shops(ranges=[(0, 9), (1, 99)]))
def test_with_no_setups_atcs_is_atc_and_sst_is_fifo(shop):
    batch = sequences(shop, 3)
    for rule, twin in ("atcs", "atc"), ("sst", "fifo"):
        expected = hfs.evaluator(shop, twin, name="numpy").score(batch)
        assert same(hfs.evaluator(shop, rule).score(batch), expected)


@given(
    constrained_shops(),
    st.sampled_from(["fifo", "atcs"]),
    st.sampled_from(["earliest_end", "earliest_free", "shortest_time"]),
)
def test_under_any_constraints_the_plan_is_feasible_and_has_its_score(shop, rule, machine_rule):
    evaluator = hfs.evaluator(shop, rule, name="numpy", machine_rule=machine_rule)
    batch = sequences(shop, 4)
    for sequence, makespan in zip(batch, evaluator.score(batch).makespan, strict=True):
        if makespan < hfs.NEVER:
            schedule = evaluator.schedule(sequence)
            assert (hfs.check(shop, schedule), schedule.makespan) == ([], makespan)


def test_least_power_waits_for_its_machine():
    """At the first stage, machine 2 draws least. At the second, both do, so the end decides."""
    shop = hfs.Instance([[2, 9], [2, 9]], 2, constraints=["power(work=[[5, 3], 4])"])
    result = hfs.solve(shop, "neh(machine_rule=least_power)", evaluator="numpy")
    assert result.heuristic == "neh(machine_rule=least_power)"
    assert result.schedule.machine[:, 0].tolist() == [1, 1]
    assert result.makespan == 13
    with pytest.raises(hfs.InputError, match="power is missing"):
        hfs.solve(hfs.Instance([[1]]), "neh", machine_rule="least_power", evaluator="numpy")


def test_a_pick_that_reads_the_machine_is_told_what_it_lacks():
    shop = hfs.Instance([[1, 9], [1, 9], [1, 9]])
    shop = shop.with_constraints(hfs.plugins().constraints["lags"]([{"lags": [1, 1, 1]}, {}]))
    rule = hfs.Rule("blind", pick=lambda queue, clock: queue.jobs[queue.setups.argmin()])
    with pytest.raises(hfs.PluginError, match="give the rule sees_machine=True"):
        hfs.solve(shop, "neh", rule=rule)
