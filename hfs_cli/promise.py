"""``hfs promise``."""

import re
from pathlib import Path

import click

from hfs_cli import options
from hfs_cli.outputs import check_outputs, write_all
from hfs_core import InputError, Instance, Timetable, printable, read_timetable
from hfs_core.limits import NO_DUE
from hfs_core.wording import counted, listed
from hfs_formats.json_files import result_text
from hfs_replan import Promise, promise
from hfs_views.lengths import format_length


@click.command("promise", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH, nargs=-1, required=True)
@click.option("--start", type=options.PATH, metavar="PLAN", required=True, help="The current plan.")
@click.option("--now", metavar="TIME", required=True, help="Such as '2027-01-05 10:00'.")
@click.option("--order", metavar="NAME", required=True, help="The new order, or a word of its row.")
@options.replanning_options
@options.output_option
@options.run_options
@options.json_flag
def command(
    file: tuple[Path, ...],
    start: Path,
    now: str,
    order: str,
    freeze: str | None,
    unreported: str | None,
    outputs: tuple[Path, ...],
    seed: int,
    time_limit: float | str | None,
    evaluator: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Say when a new order can be ready with no other made late, and when at the earliest.

    -o and --json give the plan of the first answer.
    """
    check_outputs(outputs, file, start, reading)
    shop = options.read_shop(file, reading)
    plan = read_timetable(start, shop)
    order = _order_meant(order, shop, plan)
    options.say_what_was_read(file, shop, to_stderr=as_json)
    choices = options.given(freeze=freeze, unreported=unreported)
    with options.keeping_json_clean(as_json):
        found = promise(
            shop, plan, now, order, seed=seed, time_limit=time_limit, evaluator=evaluator, **choices
        )
    click.echo("\n".join(map(printable, _lines(shop, order, found))), err=as_json)
    if as_json:
        answers = {key: getattr(found, key) for key in ("ready", "earliest", "at_cost_of")}
        click.echo(result_text(found.result, {"promise": {"order": order, **answers}}), nl=False)
    write_all(found.result, outputs)


def _order_meant(typed: str, shop: Instance, plan: Timetable) -> str:
    """A name such as ``Cake ×15 2027-01-06`` is hard to type, so words of a new order will do."""

    def words(*texts: str) -> set[str]:
        return set(re.sub(r"\bx(?=\d)|×", " ", " ".join(texts).casefold()).split())

    if typed in shop.jobs or not (wanted := words(typed)):
        return typed
    planned = {row.job for row in plan.operations}
    new = (job for job in shop.jobs if job not in planned)
    found = [job for job in new if wanted <= words(job, *shop.details.get(job, {}).values())]
    if len(found) > 1:
        raise InputError(f"{typed!r} fits several new orders; name one of {listed(found)}")
    return found[0] if found else typed


def _lines(shop: Instance, order: str, found: Promise) -> list[str]:
    def when(time: float) -> str:
        date = shop.to_date(time)
        return (
            f"on {date:%A} {shop.format_moment(time)}" if date else f"at {shop.format_time(time)}"
        )

    schedule, job = found.result.schedule, shop.jobs.index(order)
    if (schedule.status[job, schedule.machine[job] >= 0] == "finished").all():
        return [f"{order} is not new: it counts as finished {when(found.ready)}."]
    harm = "made late" if shop.has_due else "delayed"
    lines = [f"{order} can be ready {when(found.ready)}, with no other order {harm}."]
    if shop.due[job] < NO_DUE:
        late = schedule.late_jobs().get(order)
        lines.append(f"That is {format_length(shop, late)} late." if late else "That is on time.")
    moved = counted(int((schedule.status == "moved").sum()), "operation")
    lines.append(f"That plan moves {moved}. To keep the promise, save it with -o and use it.")
    if found.earliest >= found.ready:
        return [*lines, "No earlier time was found, even at the cost of other orders."]
    costs = [f"{job} by {format_length(shop, by)}" for job, by in found.at_cost_of.items()]
    return [
        *lines,
        f"At the earliest it is ready {when(found.earliest)}.",
        f"That makes {counted(len(costs), 'other order')} late, or even later: {listed(costs)}",
    ]
