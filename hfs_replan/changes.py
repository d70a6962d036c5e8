"""What a new plan changes in the old one."""

from hfs_core import Operation, Schedule, Timetable
from hfs_core.wording import counted, listed

_MOST_MOVES_NAMED = 10


def changes(old: Timetable, new: Schedule, now: float) -> list[str]:
    shop, before = new.instance, {(row.job, row.stage): row for row in old.operations}

    def place(row: Operation) -> str:
        names = shop.machine_names[shop.stages.index(row.stage)]
        machine = names[row.machine - 1] if 0 < row.machine <= len(names) else "another machine"
        return f"{machine} at {shop.format_moment(row.start)}"

    pairs = [(before[row[:2]], row) for row in new.operations() if row[:2] in before]
    moved = [(a, b) for a, b in pairs if (a.machine, float(a.start)) != (b.machine, b.start)]
    started = sum(row.start < now for _, row in pairs)
    lines = [
        f"Replanned from {shop.format_moment(now)}: {counted(started, 'operation')} had started, "
        f"{len(pairs) - started - len(moved)} more stay as planned, and {len(moved)} moved."
    ]
    known, today = dict.fromkeys(job for job, _ in before), set(shop.jobs)
    added = [
        job
        for job, times in zip(shop.jobs, shop.times, strict=True)
        if job not in known and times.any()
    ]
    for label, jobs in ("New", added), ("Gone", [job for job in known if job not in today]):
        lines += [f"{label}: {listed(jobs)}"] if jobs else []
    moved.sort(key=lambda pair: min(pair[0].start, pair[1].start))
    lines += [f"  {b.job}: from {place(a)} to {place(b)}" for a, b in moved[:_MOST_MOVES_NAMED]]
    return lines + [f"  and {len(moved) - _MOST_MOVES_NAMED} later moves"] * (
        len(moved) > _MOST_MOVES_NAMED
    )
