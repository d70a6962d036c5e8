import hfs_core as hfs
from hfs_core.toolkit import inserted, starting_schedule


@hfs.heuristic(search=True)
def cooling(context, start: str = hfs.parameter("neh", names_heuristic=True)):
    """Put a random job at a good place, with less and less noise."""
    best = sequence = starting_schedule(context, start).sequence
    lowest, rng = context.evaluator.score([best]).cost[0], context.rng
    while context.deadline and not context.should_stop():
        job = rng.choice(sequence)
        rest = sequence[sequence != job]
        cost = context.evaluator.score_insertions(rest, job).cost
        noise = 0.005 * lowest * (1 - context.spent) * rng.gumbel(size=len(cost))
        place = (cost - noise).argmin()
        sequence = inserted(rest, place, job)
        if cost[place] < lowest:
            best, lowest = sequence, cost[place]
        context.progress(context.spent)
    return best


print(hfs.solve(hfs.read(), cooling, time_limit="5000 evaluations").makespan)
