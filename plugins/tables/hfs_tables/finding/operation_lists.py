"""Whether a table has a row for each operation, and which of its columns holds what."""

from typing import NamedTuple

from hfs_core import InputError
from hfs_tables.cells import Cell, NoTableError, is_blank, listed
from hfs_tables.finding.table import Table
from hfs_tables.labels import Label, label_of, unit_named, words_of
from hfs_tables.numerals import is_number, whole_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, mentions, role_of


class Layout(NamedTuple):
    """The columns of a list of operations. ``step`` numbers the operations of each job.

    With a ``machine``, an operation has a row for each machine that can run it.
    """

    job: int
    stage: int
    time: int
    machines: int | None = None
    step: int | None = None
    unit: int | None = None
    setup: int | None = None
    machine: int | None = None


def operations_layout(table: Table, options: Options, notes: list[str]) -> Layout | None:
    """The table's columns, if it is a list of operations."""
    jobs = table.labelled(Label.JOB) or table.labelled(Label.NUMBER)
    if options.job_names and not options.jobs_in:
        jobs = [table.find_column(options.job_names, "--job-names")]
    stages = table.labelled(Label.STAGE) or table.labelled(Label.MACHINE)
    if jobs and stages and table.labelled(Label.START) and table.labelled(Label.END):
        raise NoTableError("this is a schedule, not a shop; give the file that it was made from")
    if options.jobs_in:
        return None
    if not (jobs and stages):
        return _layout_by_shape(table, notes)
    stage = max(stages, key=table.holds_words)
    job = max(jobs, key=lambda c: (_pairs_are_unique(table, c, stage), table.holds_words(c)))
    if not options.job_names and not table.holds_words(job):
        job = job if _pairs_are_unique(table, job, stage) else _kind_of_job(table, stage, job)
    time = _column_of_times(table, job, stage, options)
    if time is None:
        return None
    steps = [c for c in stages + jobs + table.labelled(Label.NUMBER) if c not in (job, stage)]
    machine = None
    if not _pairs_are_unique(table, job, stage):
        machine = next((c for c in table.labelled(Label.MACHINE) if c != stage), None)
    step = next((c for c in steps if _numbers_steps(table, job, c)), None)
    machines = table.labelled(Label.MACHINES) or table.labelled(Label.CAPACITY)
    units = (c for c in table.labelled(Label.OTHER) if unit_named(str(table.rows[0][c])))
    setup = _column_of_setups(table, time)
    return Layout(
        job, stage, time, next(iter(machines), None), step, next(units, None), setup, machine
    )


def _kind_of_job(table: Table, stage: int, otherwise: int) -> int:
    """A column such as Job type names the jobs, where it alone tells the routings apart."""
    kinds = (
        c
        for c in table.labelled(Label.OTHER)
        if mentions(table.header[c], Role.ORDER) or mentions(table.header[c], Role.PRODUCT)
    )
    return next((c for c in kinds if _pairs_are_unique(table, c, stage)), otherwise)


def _column_of_times(table: Table, job: int, stage: int, options: Options) -> int | None:
    if options.times:
        return table.find_column(options.times, "--times")
    unknown = [c for c in table.labelled(Label.UNKNOWN) if any(map(is_number, table.column(c)))]
    unknown = [c for c in unknown if not _speaks_of_setups(table.header[c])]
    times, repeats = table.labelled(Label.TIME), _repeats(table.column(job))
    if not repeats and (unknown or len(times) != 1):
        return None
    timed = [c for c in unknown if mentions(table.header[c], Role.TIME)]
    if len(times := times or timed or unknown) == 1:
        return times[0]
    if times and (timed or (table.holds_words(stage) and len(times) == 2)):
        raise InputError(
            f"the operations' times could be {listed(map(table.title, times))}; "
            "say which column holds the times with --times"
        )
    return None


def _speaks_of_setups(heading: Cell) -> bool:
    return mentions(heading, Role.SETUP)


def _column_of_setups(table: Table, time: int) -> int | None:
    """Of several, the one that is headed like the times: PlannedSetTime for PlannedRunTime."""
    like = set(words_of(table.header[time]))
    shared = {
        c: len(like & set(words_of(heading)))
        for c, heading in enumerate(table.header)
        if c != time
        and _speaks_of_setups(heading)
        and (role_of(heading) is Role.SETUP or mentions(heading, Role.TIME))
        and not table.holds_words(c)
        and not all(map(is_blank, table.column(c)))
    }
    best = [c for c in shared if shared[c] == max(shared.values())]
    return best[0] if len(best) == 1 else None


def _layout_by_shape(table: Table, notes: list[str]) -> Layout | None:
    """In a language that is not known: two columns of names that both repeat, then the times."""
    machines = next(iter(table.labelled(Label.MACHINES)), None)
    if len(table.header) - (machines is not None) != 3 or machines in (0, 1, 2):
        return None
    if not table.holds_words(1) or table.holds_words(2) or not _pairs_are_unique(table, 0, 1):
        return None
    if not (_repeats(table.column(0)) and _repeats(table.column(1))):
        return None
    named = table.labelled(Label.JOB) == [1] or table.labelled(Label.STAGE, Label.MACHINE) == [0]
    job, stage = (1, 0) if named else (0, 1)
    notes.append(
        f"each row is read as an operation, with the job in {table.title(job)} "
        f"and the stage in {table.title(stage)}"
    )
    return Layout(job, stage, 2, machines)


def _repeats(cells: list[Cell]) -> bool:
    return len(set(cells)) < len(cells)


def _pairs_are_unique(table: Table, first: int, second: int) -> bool:
    return len({(row[first], row[second]) for row in table.rows}) == len(table.rows)


def _numbers_steps(table: Table, job: int, column: int) -> bool:
    """Steps start again for each job, as the numbers of rows or of machines need not."""
    steps = [whole_number(cell) for cell in table.column(column)]
    is_a_step = label_of(table.header[column]) is Label.STAGE or any(
        word.startswith(("seq", "pos")) for word in words_of(table.header[column])
    )
    return is_a_step and None not in steps and _pairs_are_unique(table, job, column)
