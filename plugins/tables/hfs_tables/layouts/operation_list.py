"""A row for each operation: which of the columns holds what."""

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.cells import Cell, NoTableError, assigned_role, is_blank, listed, text_of
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.machines import counts_anew
from hfs_tables.interpreting.names import filled_down
from hfs_tables.interpreting.operations import Layout, routing_of_operations
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import Label, label_of, names_a_measure, unit_named, words_of
from hfs_tables.layouts.proposal import LIST, Clue, Proposal
from hfs_tables.numerals import is_number, whole_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, has_word, mentions, role_of
from hfs_tables.statement import Statement


def propose(table: Table, options: Options) -> list[Proposal]:
    jobs = _labelled(table, Label.JOB) or table.labelled(Label.NUMBER)
    if options.job_names and not options.jobs_in:
        jobs = [table.find_column(options.job_names, "--job-names")]
    stages = _labelled(table, Label.STAGE) or _labelled(table, Label.MACHINE)
    if jobs and stages and table.labelled(Label.START) and table.labelled(Label.END):
        raise NoTableError("this is a schedule, not a shop; give the file that it was made from")
    if options.jobs_in:
        return []
    if table.labelled(Label.TIME) and jobs and _repeats(table.column(jobs[0])):
        stages = stages or _workplaces(table)
    layout = by_headings = _by_headings(table, jobs, stages, options) if jobs and stages else None
    if layout is None and not (jobs and stages and role_of(table.header[-1])):
        layout = _by_shape(table)
    if layout is None:
        return []
    where = f"the job in {table.title(layout.job)} and the stage in {table.title(layout.stage)}"

    def read(known: KnownMachines, statement: Statement) -> Routing:
        if not by_headings:
            statement.notes.append(f"each row is read as an operation, with {where}")
        return routing_of_operations(table, layout, known, options, statement)

    clue = Clue(LIST, f"it has {where}")
    return [Proposal("each row is read as an operation", table.title(layout.job), "", [clue], read)]


def _labelled(table: Table, label: Label) -> list[int]:
    """Where the user has named a column with this label, the others do not count."""
    found = table.labelled(label)
    return [c for c in found if assigned_role(table.header[c])] or found


def _workplaces(table: Table) -> list[int]:
    return [
        c
        for c, heading in enumerate(table.header)
        if has_word(heading, vocabulary.WORKPLACE)
        and table.holds_words(c)
        and not unit_named(text_of(table.rows[0][c]))
    ]


def _by_headings(
    table: Table, jobs: list[int], stages: list[int], options: Options
) -> Layout | None:
    stage = max(stages, key=table.holds_words)
    job = max(jobs, key=lambda c: (_pairs_are_unique(table, c, stage), table.holds_words(c)))
    if not (options.job_names or assigned_role(table.header[job]) or table.holds_words(job)):
        job = job if _pairs_are_unique(table, job, stage) else _kind_of_job(table, stage, job)
    time = _column_of_times(table, job, stage, options)
    if time is None:
        return None
    counts = next(iter(table.labelled(Label.MACHINES) or table.labelled(Label.CAPACITY)), None)
    machine = next((c for c in table.labelled(Label.MACHINE) if c != stage), None)
    if _pairs_are_unique(table, job, stage) and (
        machine is None or not assigned_role(table.header[machine])
    ):
        workplaces = (
            c
            for c in _workplaces(table)
            if c != stage
            and not (
                has_word(table.header[c], vocabulary.MAY_BE_NO_WORKPLACE)
                and table.holds_words(stage)
            )
        )
        machine = next(workplaces, None) if machine is None else machine
        stage, machine = _stage_and_machine(table, job, stage, machine, options)
        machine = machine if counts is None and options.machines is None else None
    steps = [c for c in stages + jobs + table.labelled(Label.NUMBER) if c not in (job, stage)]
    step = next((c for c in steps if c != machine and _numbers_steps(table, job, c)), None)
    units = (c for c in table.labelled(Label.OTHER) if unit_named(str(table.rows[0][c])))
    setup = _column_of_setups(table, time)
    return Layout(job, stage, time, counts, step, next(units, None), setup, machine)


def _stage_and_machine(
    table: Table, job: int, stage: int, machine: int | None, options: Options
) -> tuple[int, int | None]:
    """With one row for each operation, the machines matter only if one serves several stages."""
    if machine is None or any(map(is_blank, table.column(machine))):
        return stage, None
    by_stage: dict[Cell, dict[str, None]] = {}
    for row in table.rows:
        by_stage.setdefault(row[stage], {})[text_of(row[machine])] = None
    names = [list(own) for own in by_stage.values()]
    if sum(map(len, names)) == len(set(table.column(machine))):
        return stage, None
    visits = set(zip(filled_down(table.column(job)), table.column(machine), strict=True))
    are_own_steps = not table.holds_words(stage) or all(len(own) == 1 for own in names)
    is_chosen = options.stages or assigned_role(table.header[stage])
    if are_own_steps and len(visits) == len(table.rows) and not is_chosen:
        # Each job numbers or names its own steps, so the machines show the routes.
        return machine, None
    return stage, None if counts_anew(names) else machine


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
    unknown = [c for c in unknown if not names_a_measure(table.header[c])]
    times, repeats = _labelled(table, Label.TIME), _repeats(table.column(job))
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
    like = set(words_of(text_of(table.header[time])))
    shared = {
        c: len(like) + 1 if assigned_role(heading) else len(like & set(words_of(heading)))
        for c, heading in enumerate(table.header)
        if c != time
        and _speaks_of_setups(heading)
        and (role_of(heading) is Role.SETUP or mentions(heading, Role.TIME))
        and not table.holds_words(c)
        and not all(map(is_blank, table.column(c)))
    }
    best = [c for c in shared if shared[c] == max(shared.values())]
    return best[0] if len(best) == 1 else None


def _by_shape(table: Table) -> Layout | None:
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
