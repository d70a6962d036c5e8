"""What a plan changes in an older one, as text for a person."""

from collections import Counter

from hfs_core import Instance, Operation, Schedule
from hfs_core.wording import counted, listed
from hfs_replan.changes import Difference
from hfs_views.costs import format_cost, title_of
from hfs_views.lengths import format_length

MOST_MOVES_NAMED = 10


def replanned(new: Schedule, found: Difference, free: Schedule | None) -> list[str]:
    shop, count = new.instance, Counter(new.status[new.machine >= 0].tolist())
    lines, started = [], count["finished"] + count["running"]
    if new.past:
        lines.append(
            f"Replanned from {shop.format_tick(new.past.now)}: {counted(started, 'operation')} had "
            f"started, {count['planned']} more stay as planned, and {count['moved']} moved."
        )
        if started:
            lines.append(f"Finished: {count['finished']}. Running: {count['running']}.")
    lines += [turns(found)] * bool(found.moved)
    lines += [*newly_late(shop, found), *jobs_in_one(found), *moves(shop, found)]
    if (more := count["moved"] - len(found.moved)) > 0:
        lines.append(f"  and {more} later moves; hfs diff lists them all")
    if free:
        lines.append(_gain(new, free))
    return lines


def turns(found: Difference) -> str:
    kept = found.compared - found.displaced
    return f"Same machine and same turn: {kept} of {counted(found.compared, 'open operation')}."


def newly_late(shop: Instance, found: Difference) -> list[str]:
    names = [f"{job} by {format_length(shop, by)}" for job, by in found.newly_late.items()]
    return [f"On time before, and late now: {', '.join(names)}"] if names else []


def jobs_in_one(found: Difference) -> list[str]:
    both = ("New", found.added), ("Gone", found.gone)
    return [f"{label}: {listed(jobs)}" for label, jobs in both if jobs]


def moves(shop: Instance, found: Difference) -> list[str]:
    def machine(row: Operation) -> str:
        names = shop.machine_names[shop.stages.index(row.stage)]
        return names[row.machine - 1] if row.machine else "another machine"

    def move(old: Operation, new: Operation) -> str:
        before, after = shop.format_moment(old.start), shop.format_moment(new.start)
        if old.machine == new.machine:
            return f"  {new.job} on {machine(new)}: from {before} to {after}"
        return f"  {new.job}: from {machine(old)} at {before} to {machine(new)} at {after}"

    return [move(*pair) for pair in found.moved]


def _gain(new: Schedule, free: Schedule) -> str:
    shop = new.instance
    if free.cost_ticks >= new.cost_ticks:
        return "--moves free would gain nothing."
    costs = (format_cost(shop, each.cost) for each in (new, free))
    text = "--moves free would lower the {} from {} to {}".format(
        title_of(shop.objective).lower(), *costs
    )
    return text + (f", with {counted(len(free.late_jobs()), 'job')} late." if shop.has_due else ".")
