"""Jobs along one edge of the table, and stages along the other."""

import re
import string
from collections.abc import Callable

from hfs_tables.assigning import with_places_assigned
from hfs_tables.cells import Cell, assigned_role, brief, is_blank, listed, text_of
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.matrix import routing_of_matrix
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import (
    Label,
    continues_series,
    heading_of,
    label_of,
    names_a_trade,
    plain,
    sounds_like_work,
)
from hfs_tables.layouts.proposal import GUESS, HINT, ORDER, PROOF, SIGN, Clue, Proposal
from hfs_tables.numerals import is_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, role_of
from hfs_tables.statement import IGNORE, Statement

SHORT_JOB = re.compile(r"j[-_ ]?\d+", re.I)
_SHORT_STAGE = re.compile(
    r"(?:m|s|st|ws|mc)[-_ ]?\d+|[pt]_?[({]?(?:\d+,? ?[ij]|[ij],? ?\d+)[)}]?", re.I
)
_SAMPLE = 100


def propose(table: Table, options: Options) -> list[Proposal]:
    if options.times:
        return []
    side = _column_of_names(table)
    across = [cell for c, cell in enumerate(table.header) if c != side and not is_blank(cell)]
    down = [] if side is None else [cell for cell in table.column(side) if not is_blank(cell)]
    for_rows = _like_stages(across, down, options) + _like_jobs(down)
    for_columns = _like_stages(down, across, options) + _like_jobs(across)
    corner = "" if side is None else table.header[side]
    # Above 1, 2, 3 or A, B, C, the corner may as well label the columns.
    weight = PROOF if assigned_role(corner) else GUESS if _is_a_series(across) else SIGN
    by_corner = [Clue(weight, f"the corner says {brief(corner)}")]
    for_rows += by_corner * (label_of(corner) is Label.JOB)
    for_columns += by_corner * (label_of(corner) in (Label.STAGE, Label.MACHINE))
    for_columns += [] if for_columns else _weak_signs_of_jobs_across(across, down, corner)

    def read_rows(known: KnownMachines, statement: Statement) -> Routing:
        return routing_of_matrix(table, known, options, statement)

    def read_columns(known: KnownMachines, statement: Statement) -> Routing:
        turned = with_places_assigned(_transposed(table, side), options.columns, statement)
        return routing_of_matrix(turned, known, options, statement)

    return [
        Proposal(
            f"each {line} is read as a job",
            listed([*map(brief, names[:3]), *[""] * (len(names) - 3)], 3) or f"the {line}s",
            f"--jobs-in {line}s",
            [Clue(ORDER, "--jobs-in")] if options.jobs_in else clues,
            read,
        )
        for line, names, clues, read in (
            ("row", down, for_rows, read_rows),
            ("column", across, for_columns, read_columns),
        )
        if options.jobs_in in (None, f"{line}s")
    ]


def _weak_signs_of_jobs_across(across: list[Cell], down: list[Cell], corner: Cell) -> list[Clue]:
    if len(down) < 2 or len(across) <= len(down) or _is_a_series(down):
        return []
    if _most(down, sounds_like_work) and not any(map(sounds_like_work, _sample(across))):
        return [Clue(GUESS, f"{listed(map(brief, down[:2]))} sound like work")]
    are_codes = label_of(corner) is Label.JOB and continues_series(across[0], across[-1])
    is_numbered = are_codes or (_is_a_series(across) and not is_blank(corner))
    if is_numbered and len(across) > 2 * len(down) and not continues_series(*down[:2]):
        return [Clue(GUESS, "a shop mostly has more jobs than stages")]
    return []


def _column_of_names(table: Table) -> int | None:
    """The column that names the rows, be they jobs or stages."""
    worded = [c for c in table.columns[:20] if table.holds_words(c)]
    labelled = table.labelled(Label.STAGE, Label.JOB, Label.JOB_AND_STAGE, Label.MACHINE)
    corner = [0] if table.header_at is not None and is_blank(table.header[0]) else []
    unlabelled = [c for c in worded if label_of(table.header[c]) is not Label.OTHER]
    return next(
        iter([c for c in labelled if c in worded] or unlabelled or labelled or corner or worded),
        None,
    )


def _is_a_series(names: list[Cell]) -> bool:
    """Such as 1, 2, 3 or P, Q, R or I, II, III."""
    texts = " ".join(map(text_of, names[:5])).upper()
    is_lettered = f" {texts} " in f" {' '.join(string.ascii_uppercase)} I II III IV V "
    return bool(names) and (all(map(is_number, names)) or (len(names) > 2 and is_lettered))


def _is_about_jobs(name: Cell) -> bool:
    """Such as d_j, but not the D of A, B, C, D."""
    return role_of(name) in (Role.DUE, Role.RELEASE, Role.WEIGHT) and len(text_of(name)) > 1


def _sample(names: list[Cell]) -> list[Cell]:
    return names[:_SAMPLE] + names[_SAMPLE:][-5:]


def _most(names: list[Cell], test: Callable[[Cell], object]) -> bool:
    """Of those that could name a job or a stage."""
    extras = (Label.MACHINES, Label.TOTAL, Label.OTHER, Label.QUANTITY, Label.NUMBER, Label.JOB)
    proper = [n for n in _sample(names) if label_of(n) not in extras and not _is_about_jobs(n)]
    return 2 * sum(bool(test(name)) for name in proper) > len(proper)


def _like_stages(names: list[Cell], other_edge: list[Cell], options: Options) -> list[Clue]:
    """What says that the names along one edge are stages."""
    others = [n for n in _sample(names) if label_of(n) is Label.OTHER or _is_about_jobs(n)]
    others = [name for name in others if assigned_role(name) != IGNORE]
    # Jobs and stages may both have a unit.
    others = [name for name in others if role_of(name) is not Role.UNIT]
    clues = [Clue(HINT, f"{brief(name)} stands beside stages") for name in others[:1]]
    picked = {plain(name) for name in options.stages or () if len(name) > 3}
    is_picked = picked and picked & {plain(heading_of(name).name) for name in _sample(names)}
    # Beside names that mean nothing, a weaker sign will do.
    is_open = _is_a_series(other_edge)
    like = listed(map(brief, [name for name in names[:10] if name not in others][:2]))
    if is_picked or "stage" in map(assigned_role, names):
        clues.append(Clue(ORDER, "you named the stages"))
    elif _most(names, lambda name: label_of(name) is Label.ONE_STAGE):
        clues.append(Clue(PROOF, f"{like} say stage"))
    elif _most(names, lambda name: heading_of(name).unit):
        clues.append(Clue(PROOF, f"{like} have units"))
    elif _most(names, looks_like_a_stage) or (is_open and _most(names, sounds_like_work)):
        clues.append(Clue(SIGN, f"{like} look like stages"))
    return clues[::-1]


def looks_like_a_stage(name: Cell) -> bool:
    is_short = _SHORT_STAGE.fullmatch(text_of(name))
    return bool(is_short or names_a_trade(name) or heading_of(name).machines)


def _like_jobs(names: list[Cell]) -> list[Clue]:
    clues = []
    if _most(names, lambda n: label_of(n) is Label.ONE_JOB or SHORT_JOB.fullmatch(text_of(n))):
        clues.append(Clue(PROOF, f"{listed(map(brief, names[:2]))} say job"))
    if Label.MACHINES in map(label_of, _sample(names)):
        clues.append(Clue(SIGN + HINT, "the machine counts stand beside the jobs"))
    return clues


def _transposed(table: Table, side: int | None) -> Table:
    has_header = table.header_at is not None
    grid = [table.header, *table.rows] if has_header else table.rows
    at = table.row_at if table.header_at is None else [table.header_at, *table.row_at]
    lines = [list(line) for line in zip(*grid, strict=True)]
    others = [c for c in table.columns if c != side]
    return Table(
        [""] * len(grid) if side is None else lines[side],
        [lines[c] for c in others],
        [table.column_at[c] for c in others],
        at,
        None if side is None else table.column_at[side],
        table.separator,
        transposed=True,
    )
