"""``hfs diff``."""

import json
from pathlib import Path

import click

from hfs_cli import changes, options
from hfs_cli.terminal import columns
from hfs_core import (
    InputError,
    Instance,
    Schedule,
    Timetable,
    notice,
    printable,
    read_schedule,
    read_timetable,
)
from hfs_core.model.checking import feasible_schedule
from hfs_core.wording import counted
from hfs_replan.changes import Difference, diff
from hfs_views.costs import format_cost, named_cost
from hfs_views.lengths import format_length

Plan = Schedule | Timetable


@click.command("diff", cls=options.ReadingCommand)
@click.argument("files", type=options.PATH, nargs=-1, metavar="BOOK [NEW_BOOK] OLD NEW")
@options.json_flag
def command(files: tuple[Path, ...], as_json: bool, **reading: str | None) -> None:
    """Compare the plans OLD and NEW: their costs, each order's date, and the work that moved.

    With two books, each plan has its own. BOOK OLD NEW_BOOK NEW will do as well.
    """
    if len(files) not in (3, 4):
        raise InputError("diff takes a book and two plans, or two books and two plans")
    with options.keeping_json_clean(as_json):
        shop, old, new = _read(files, reading)
        found = diff(shop, old, new)
    if as_json:
        moved = [{"old": a._asdict(), "new": b._asdict()} for a, b in found.moved]
        click.echo(json.dumps(found._asdict() | {"moved": moved}, indent=1))
    else:
        click.echo("\n".join(map(printable, _lines(shop, found))))


def _read(files: tuple[Path, ...], reading: dict[str, str | None]) -> tuple[Instance, Plan, Plan]:
    shop = options.read_shop(files[:1], reading)
    if len(files) == 3:
        return shop, _plan(files[1], shop), _plan(files[2], shop)
    old, book = files[1:3] if _is_a_plan(files[1], shop) else files[2:0:-1]
    new_shop = options.read_shop((book,), reading)
    return new_shop, read_schedule(old, shop), _plan(files[3], new_shop)


def _is_a_plan(path: Path, shop: Instance) -> bool:
    try:
        return not path.is_dir() and bool(read_timetable(path, shop).operations)
    except InputError:
        return False


def _plan(path: Path, shop: Instance) -> Plan:
    timetable = read_timetable(path, shop)
    try:
        return feasible_schedule(shop, timetable)
    except InputError:
        notice(
            f"{path.name} was not made for this version of the book. Only its orders that are in "
            "the book count. For exact costs, give both books: hfs diff BOOK NEW_BOOK OLD NEW"
        )
        return timetable


def _lines(shop: Instance, found: Difference) -> list[str]:
    old, new = ("unknown" if each is None else format_cost(shop, each) for each in found.costs)
    lines = [f"{named_cost(shop, 0).label}: from {old} to {new}"]
    lines += ["Late jobs: from {} to {}".format(*found.late)] * shop.has_due
    lines += [*changes.newly_late(shop, found), *changes.jobs_in_one(found)]
    rows = [["Job", "Old end", "New end", "Change"]]
    for job, (before, after) in found.ends.items():
        ticks = shop.to_ticks(after) - shop.to_ticks(before)
        change = (
            f"{format_length(shop, shop.to_units(abs(ticks)))} {('sooner', 'later')[ticks > 0]}"
        )
        rows.append([job, shop.format_moment(before), shop.format_moment(after), change])
    lines += ["", *(columns(rows, "<>>>") if found.ends else ["No job's end differs."]), ""]
    if not found.moved:
        return [*lines, "No operation moved."]
    count = f"{counted(len(found.moved), 'operation')} moved. {changes.turns(found)}"
    return [*lines, count, *changes.moves(shop, found)]
