"""Whether a table has a row for each operation, and which of its columns holds what."""

from typing import NamedTuple

from hfs_core import InputError
from hfs_tables.cells import Cell, NoTableError, listed
from hfs_tables.finding.table import Table
from hfs_tables.labels import Label, label_of, unit_named, words_of
from hfs_tables.numerals import is_number, whole_number
from hfs_tables.options import Options


class Layout(NamedTuple):
    """The columns of a list of operations. ``step`` numbers the operations of each job."""

    job: int
    stage: int
    time: int
    machines: int | None = None
    step: int | None = None
    unit: int | None = None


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
    unknown = [c for c in table.labelled(Label.UNKNOWN) if any(map(is_number, table.column(c)))]
    times = table.labelled(Label.TIME)
    if not _repeats(table.column(job)) and (unknown or len(times) != 1):
        return None
    if len(times := times or unknown) != 1:
        if not table.holds_words(stage) or not times or len(times) > 2:
            return None
        raise InputError(
            f"the operations' times could be {listed(map(table.title, times))}; "
            "head the one that is meant Time, and the other Notes"
        )
    steps = [c for c in stages + table.labelled(Label.NUMBER) if c not in (job, stage)]
    step = next((c for c in steps if _numbers_steps(table, job, c)), None)
    machines = table.labelled(Label.MACHINES) or table.labelled(Label.CAPACITY)
    units = (c for c in table.labelled(Label.OTHER) if unit_named(str(table.rows[0][c])))
    return Layout(job, stage, times[0], next(iter(machines), None), step, next(units, None))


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
