"""A factory, tick by tick, straight from its JSON data. It shares no code with hfs.

A *shop* here is a dict with ``times``, ``machines``, ``release`` and ``stages``, in whole numbers.
A *plan* is ``{(job, stage): (machine, start, end)}``.
"""


def machine_data(shop, stage, machine):
    """The machine's own data over its stage's."""
    data = shop["stages"][stage]
    own = data["machines"][machine] if "machines" in data else {}
    shared = {
        "times": [row[stage] for row in shop["times"]],
        "calendar": data.get("calendar", {}),
        "first": data.get("setups", {}).get("first"),
    }
    return shared | own


def is_open(calendar, tick):
    if any(begin <= tick < end for begin, end in calendar.get("closed", [])):
        return False
    if any(begin <= tick < end for begin, end in calendar.get("extra", [])):
        return True
    period = calendar.get("period")
    return not period or any((tick - b) % period < e - b for b, e in calendar["open"])


def after_work(calendar, tick, amount):
    while amount:
        amount, tick = amount - is_open(calendar, tick), tick + 1
    return tick


def can_run(shop, job, stage, machine):
    data = machine_data(shop, stage, machine)
    time, shifts = data["times"][job], data["calendar"] | {"closed": [], "extra": []}
    if not time or not shop["stages"][stage].get("unbroken"):
        return bool(time)
    return any(
        all(is_open(shifts, tick) for tick in range(start, start + time))
        for start in range(shifts.get("period", 1))
    )


def operation(shop, job, stage, machine, arrival, free, previous):
    """The earliest ``(end, setup, start)`` after the job ``previous``, which may be None."""
    data, setups = machine_data(shop, stage, machine), shop["stages"][stage].get("setups")
    calendar, time, setup = data["calendar"], data["times"][job], 0
    if setups:
        row = data["first"] if previous is None else setups["between"][setups["family"][previous]]
        setup = row[setups["family"][job]] if row else 0
    since = max(free, arrival) if setups and setups.get("needs_job") else free
    start = max(arrival, after_work(calendar, since, setup))
    span = time if shop["stages"][stage].get("unbroken") else 1
    while not all(is_open(calendar, tick) for tick in range(start, start + span)):
        start += 1
    return after_work(calendar, start, time), setup, start


def lag(shop, job, stage):
    lags = shop["stages"][stage].get("lags")
    return lags[job] if lags and any(shop["times"][job][stage + 1 :]) else 0


def simulate(shop, sequence, priority=None):
    """The plan of a sequence. ``priority(job, stage, arrival)`` is a rule; the default is FIFO."""
    plan, arrival = {}, {job: shop["release"][job] for job in sequence}
    for stage, count in enumerate(shop["machines"]):
        line = [job for job in sequence if shop["times"][job][stage]]
        if stage:
            line.sort(key=lambda job: (arrival[job], arrival[job] and job))
        state, clock = [(0, None)] * count, 0

        def best(job, stage=stage, state=state):
            options = []
            for machine, (free, previous) in enumerate(state):
                if can_run(shop, job, stage, machine):
                    found = operation(shop, job, stage, machine, arrival[job], free, previous)
                    options.append((*found[:2], free, machine, found[2]))
            end, _, _, machine, start = min(options)
            return machine, start, end

        while line:
            job = line[0]
            if stage and priority:
                clock = max(clock, best(job)[1])
                waiting = [each for each in line if arrival[each] <= clock]
                job = min(waiting, key=lambda each: priority(each, stage, arrival[each]))
            line.remove(job)
            machine, _, end = plan[job, stage] = best(job)
            state[machine], arrival[job] = (end, job), end + lag(shop, job, stage)
    return plan


def completions(shop, plan, jobs):
    return [
        max([shop["release"][job], *(end for (j, _), (_, _, end) in plan.items() if j == job)])
        for job in jobs
    ]


def every_outcome(shop):
    """The completion times of every plan without needless waiting: for three or four jobs."""
    outcomes = {tuple(shop["release"])}
    for stage, count in enumerate(shop["machines"]):
        jobs = frozenset(job for job, times in enumerate(shop["times"]) if times[stage])
        able = [
            [can_run(shop, j, stage, m) for m in range(count)] for j in range(len(shop["times"]))
        ]
        partial = {(arrival, jobs, ((0, None),) * count) for arrival in outcomes}
        for _ in jobs:
            longer = set()
            for arrival, left, state in partial:
                for job in left:
                    for m in (m for m in range(count) if able[job][m]):
                        end = operation(shop, job, stage, m, arrival[job], *state[m])[0]
                        onward = (*arrival[:job], end + lag(shop, job, stage), *arrival[job + 1 :])
                        longer.add(
                            (onward, left - {job}, (*state[:m], (end, job), *state[m + 1 :]))
                        )
            partial = longer
        found = {arrival for arrival, _, _ in partial}
        outcomes = {
            one
            for one in found
            if not any(other != one and all(map(int.__le__, other, one)) for other in found)
        }
    return sorted(outcomes)
