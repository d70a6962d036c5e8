"""Every rule of a shop, stated tick by tick on plain data, and a search that tries everything.

Nothing here uses hfs, but `as_shop`. A plan is ``{(job, stage): (start, machine)}``.
"""

import itertools
import random
from collections import Counter
from types import SimpleNamespace

import hfs_core as hfs

PLANT = ("max_wait", "buffers", "crews", "lines", "batches")
OTHERS = ("no_wait", "blocking", "machine_times", "setups", "lags", "calendars")
PERIOD = 5


def draw(seed, names, jobs=3):
    """A tiny shop with these rules. Its numbers are small, so that ties and zeros are common."""
    rng = random.Random(seed)
    machines = rng.choice([[1, 1], [2, 1], [1, 2], [2, 2], [2, 1, 1], [1, 1, 2]])

    def some(count, *values):
        return [rng.choice(values) for _ in range(count)]

    def stage(count):
        base, it = some(jobs, 0, 1, 1, 2, 2, 3, 3), SimpleNamespace()
        if len(machines) > 2:  # Brute force is quick for six operations.
            base[rng.randrange(jobs)] = 0
        it.times = [base] * count
        if "machine_times" in names:
            it.times[1:] = [[t and rng.choice([0, t, t + 1]) for t in base]] * (count - 1)
            rng.shuffle(it.times)
        it.family, it.first, it.between, it.needs_job = [0] * jobs, [0], [[0]], False
        if "setups" in names and rng.random() < 0.7:
            it.family, it.first, it.needs_job = some(jobs, 0, 1), some(2, 0, 1), rng.random() < 0.4
            it.between = [some(2, 0, 1, 2), some(2, 0, 1, 2)]
        it.lags = some(jobs, 0, 1, 2) if "lags" in names and "no_wait" not in names else [0] * jobs
        it.closed = some(count, None, 1, 3) if "calendars" in names else [None] * count
        it.unbroken = rng.random() < 0.2
        it.wait = [max(lag, rng.choice([0, 0, 1, 2])) for lag in it.lags]
        it.places = rng.choice([0, 1, 1, None])
        it.line = rng.sample(["A", "B"], 2) if count > 1 else [None]
        it.line[0] = rng.choice([it.line[0]] * 3 + [None])
        it.sizes = some(jobs, 0, 1, 1, 2, 3) if "batches" in names and rng.random() < 0.6 else None
        return it

    every = [[s, k] for s, count in enumerate(machines) for k in range(count)]
    crews = [
        {"size": rng.choice([1, 1, 2]), "machines": rng.sample(every, rng.randint(2, len(every)))}
        for _ in range(2)
    ]
    for crew in crews:
        crew["during"] = rng.choices(["work", "setup", "both"], k=len(crew["machines"]))
    return SimpleNamespace(
        names=set(names),
        stages=[stage(count) for count in machines],
        crews=crews,
        release=some(jobs, 0, 0, 0, 2),
        due=some(jobs, 1, 3, 5),
        weights=some(jobs, 1, 2, 3),
        objective=rng.choice(["makespan", "makespan", "flow_time", "tardiness"]),
    )


def as_shop(data):
    def factory(it):
        machines = [{"times": [time or None for time in row]} for row in it.times]
        for machine, tick in zip(machines, it.closed, strict=True):
            if tick is not None:
                machine["calendar"] = {"period": PERIOD, "open": [[0, tick], [tick + 1, PERIOD]]}
        setups = {key: getattr(it, key) for key in ("family", "first", "between", "needs_job")}
        return {"machines": machines, "setups": setups, "lags": it.lags, "unbroken": it.unbroken}

    stages, known = data.stages, hfs.plugins().constraints
    arguments = {
        "max_wait": [it.wait for it in stages],
        "buffers": [it.places for it in stages],
        "crews": data.crews,
        "lines": [it.line for it in stages],
        "batches": [it.sizes and {"capacity": 3, "sizes": it.sizes} for it in stages],
    }
    rules = [known[name](value) for name, value in arguments.items() if name in data.names]
    rules += sorted(data.names & {"no_wait", "blocking"})
    if data.names.intersection(OTHERS[2:]):
        rules.append(hfs.plugins().variants["factory"](list(map(factory, stages))))
    times = [
        [min(filter(None, each), default=0) for each in zip(*it.times, strict=True)]
        for it in stages
    ]
    return hfs.Instance(
        list(zip(*times, strict=True)),
        [len(it.times) for it in stages],
        **{key: getattr(data, key) for key in ("release", "due", "weights", "objective")},
        constraints=rules,
    )


def routes(data):
    return [
        [s for s, it in enumerate(data.stages) if any(row[job] for row in it.times)]
        for job in range(len(data.release))
    ]


def loads_of(data, plan):
    """What runs on each machine, in order, with the ticks of its work and of its setup."""
    groups, last = {}, {}
    for (job, stage), (start, machine) in plan.items():
        groups.setdefault((stage, machine, start), []).append(job)
    for (stage, machine, start), jobs in sorted(groups.items()):
        it, before = data.stages[stage], last.get((stage, machine))

        def ticks(since, step, count, closed=it.closed[machine]):
            working = (t for t in itertools.count(since, step) if t % PERIOD != closed)
            return sorted(itertools.islice(working, count))

        setups = it.between[it.family[before.jobs[0]]] if before else it.first
        work = ticks(start, 1, max(it.times[machine][job] for job in jobs))
        setup = ticks(start - 1, -1, setups[it.family[jobs[0]]])
        load = SimpleNamespace(stage=stage, machine=machine, jobs=jobs, start=start, work=work)
        load.end, load.setup, load.begin = work[-1] + 1, setup, [*setup, start][0]
        load.before, load.needed = before, 10**9
        if before:
            before.needed = load.begin
        last[stage, machine] = load
        yield load


def broken(data, plan):
    """The names of the rules that a plan breaks, and each job's completion. It may be a part."""
    loads, faults, done = list(loads_of(data, plan)), set(), list(data.release)
    of = {(job, load.stage): load for load in loads for job in load.jobs}
    held, waiting = Counter(), Counter()

    def need(name, holds):
        if not holds and (name == "shop" or name in data.names):
            faults.add(name)

    for load in loads:
        it = data.stages[load.stage]
        need("shop", load.begin >= (load.before.end if load.before else 0))
        need("shop", load.work[0] == load.start and (it.sizes or len(load.jobs) == 1))
        need("calendars", not it.unbroken or load.end - load.start == len(load.work))
        need("setups", len({it.family[job] for job in load.jobs}) == 1)
        need("batches", not it.sizes or sum(it.sizes[job] for job in load.jobs) <= 3)
        for number, crew in enumerate(data.crews if "crews" in data.names else ()):
            if [load.stage, load.machine] in crew["machines"]:
                during = crew["during"][crew["machines"].index([load.stage, load.machine])]
                since = load.start if during == "work" else load.begin
                until = [-1, *load.setup][-1] + 1 if during == "setup" else load.end
                held.update((number, tick) for tick in range(since, until))
    for job, route in enumerate(routes(data)):
        own, arrival = [of[job, stage] for stage in route if (job, stage) in of], done[job]
        for load in own:
            it = data.stages[load.stage]
            need("shop", (load.begin if it.needs_job else load.start) >= arrival)
            done[job], arrival = load.end, load.end + it.lags[job]
        for load, after in itertools.pairwise(own):
            need("max_wait", after.start - load.end <= data.stages[load.stage].wait[job])
            need("no_wait", after.start == load.end)
            need("blocking", after.start <= load.needed)
            waiting.update((after.stage, tick) for tick in range(load.needed, after.start))
        need("lines", len({data.stages[e.stage].line[e.machine] for e in own} - {None}) < 2)
    for (number, _), count in held.items():
        need("crews", count <= data.crews[number]["size"])
    for (stage, _), count in waiting.items():
        need("buffers", data.stages[stage].places is None or count <= data.stages[stage].places)
    return faults, done


def cost_of(data, done):
    if data.objective == "makespan":
        return max(done)
    targets = data.release if data.objective == "flow_time" else data.due
    return sum(w * max(0, c - t) for w, c, t in zip(data.weights, done, targets, strict=True))


def cheaper_plan(data, than, horizon=30):
    """A plan that costs less, or None. It tries every start and every machine.

    Operations come in order of start, so that a further one can mend no fault.
    """
    ways = routes(data)

    def extend(plan, last):
        faults, done = broken(data, plan)
        left = [[s for s in way if (job, s) not in plan] for job, way in enumerate(ways)]
        rest = [
            sum(min(filter(None, (row[job] for row in data.stages[s].times))) for s in stages)
            for job, stages in enumerate(left)
        ]
        if faults or not any(left):
            return None if faults or cost_of(data, done) >= than else plan
        for tick in range(last[0], horizon):
            soonest = [max(c, tick) + r if r else c for c, r in zip(done, rest, strict=True)]
            if cost_of(data, soonest) >= than:
                break
            for job, stages in enumerate(left):
                if stages and tick >= done[job] and (tick, job) > last:
                    for machine, row in enumerate(data.stages[stages[0]].times):
                        step = {(job, stages[0]): (tick, machine)}
                        if row[job] and (found := extend(plan | step, (tick, job))):
                            return found
        return None

    return extend({}, (0, -1))
