"""A plain event simulation, written from the definitions and sharing no code with hfs."""

import itertools

MASK = 2**64 - 1


def splitmix(word):
    word = (word + 0x9E3779B97F4A7C15) & MASK
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & MASK
    word = (word ^ word >> 27) * 0x94D049BB133111EB & MASK
    return word ^ word >> 31


def simulate(times, machines, sequence, rules="fifo", seed=0, release=None):
    """``{(job, stage): (machine, start, end)}``, with one rule name or one for each later stage."""
    rules = ["fifo"] + ([rules] * len(machines) if isinstance(rules, str) else list(rules))
    sequence = [int(job) for job in sequence]
    key = splitmix(splitmix(seed)) + sum(splitmix(i << 32 | j) for i, j in enumerate(sequence))
    arrival = {job: int(release[job]) if release is not None else 0 for job in sequence}
    operations = {}
    for stage, count in enumerate(machines):
        free = [0] * count
        unserved = [job for job in sequence if times[job][stage]]
        if stage:
            unserved.sort(key=lambda j: (arrival[j], j if arrival[j] else sequence.index(j)))
        for step in range(len(unserved)):
            machine = free.index(min(free))
            clock = max(free[machine], min(arrival[job] for job in unserved))
            queue = [job for job in unserved if arrival[job] <= clock]
            if not stage:
                job = unserved[0]
            elif rules[stage] == "random":
                draw = splitmix((key + (stage << 32 | step)) & MASK) >> 32
                job = queue[draw * len(queue) >> 32]
            else:
                keys = [PRIORITY[rules[stage]](times[j][stage], arrival[j]) for j in queue]
                job = queue[keys.index(min(keys))]
            unserved.remove(job)
            start = max(free[machine], arrival[job])
            free[machine] = arrival[job] = start + times[job][stage]
            operations[job, stage] = (machine, start, free[machine])
    return operations


PRIORITY = {
    "fifo": lambda time, arrival: arrival,
    "spt": lambda time, arrival: time,
    "lpt": lambda time, arrival: -time,
    "pt_winq_at": lambda time, arrival: time + arrival,
    "lifo": lambda time, arrival: -arrival,
}


def score(times, machines, sequence, rules="fifo", seed=0):
    """The makespan and the idle time."""
    last_end, busy = {}, 0
    for (_, stage), (machine, start, end) in simulate(
        times, machines, sequence, rules, seed
    ).items():
        last_end[stage, machine] = max(last_end.get((stage, machine), 0), end)
        busy += end - start
    return max(last_end.values(), default=0), sum(last_end.values()) - busy


def cost(objective, operations, sequence, release, due, weights):
    """Of the sequence's own jobs. ``due`` is None for a job that has none."""
    ends = {int(job): release[job] for job in sequence}
    for (job, _), (_, _, end) in operations.items():
        ends[job] = max(ends[job], end)
    late = {job: 0 if due[job] is None else max(0, end - due[job]) for job, end in ends.items()}
    return {
        "makespan": max(ends.values(), default=0),
        "flow_time": sum(weights[job] * (end - release[job]) for job, end in ends.items()),
        "tardiness": sum(weights[job] * late[job] for job in ends),
        "late_jobs": sum(weights[job] for job in ends if late[job]),
        "max_tardiness": max(late.values(), default=0),
    }[objective]


def lowest_cost(objective, times, machines, release, due, weights):
    """The optimum of a built-in objective, by brute force."""
    jobs = range(len(times))
    return min(
        cost(objective, {(job, 0): (0, 0, ends[job]) for job in jobs}, jobs, release, due, weights)
        for ends in all_completions(times, machines, release)
    )


def moved(sequence, job, predecessor):
    rest = [other for other in sequence if other != job]
    rest.insert(0 if predecessor == -1 else rest.index(predecessor) + 1, job)
    return rest


def optimum(times, machines):
    """The lowest makespan."""
    return min(map(max, all_completions(times, machines, [0] * len(times))))


def all_completions(times, machines, release):
    """The jobs' ends under every order of the jobs at every stage."""
    arrivals = {tuple(release)}
    for stage, count in enumerate(machines):
        visitors = [job for job, row in enumerate(times) if row[stage]]
        ends = set()
        for arrival, order in itertools.product(arrivals, itertools.permutations(visitors)):
            free, end = [0] * count, list(arrival)
            for job in order:
                machine = free.index(min(free))
                free[machine] = end[job] = max(free[machine], end[job]) + times[job][stage]
            ends.add(tuple(end))
        arrivals = ends
    return arrivals
