"""Which columns of a table are stages: those with numbers, unless something is against it."""

import re
import statistics
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.cells import (
    Cell,
    ErrorCell,
    NoTableError,
    assigned_role,
    brief,
    is_blank,
    listed,
    meaning_of,
    text_of,
)
from hfs_tables.declared import is_declared
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.totals import adds_up, amount
from hfs_tables.labels import (
    Label,
    continues_series,
    heading_of,
    label_of,
    names_a_measure,
    plain,
    sounds_like_work,
    word_set,
    words_of,
)
from hfs_tables.numerals import (
    counts_up,
    is_number,
    is_skip,
    is_unknown_time,
    is_word,
    whole_number,
)
from hfs_tables.options import Options
from hfs_tables.roles import Role, has_word, mentions, other_words, role_of
from hfs_tables.spelled_dates import FIRST_SERIAL, LAST_SERIAL
from hfs_tables.statement import IGNORE, Statement

_NO_STAGES = (
    *(Label.JOB, Label.MACHINES, Label.CAPACITY, Label.START),
    *(Label.NUMBER, Label.QUANTITY, Label.OTHER),
)
_OF_ORDERS = Role.DUE, Role.RELEASE, Role.WEIGHT, Role.DUE_FROM, Role.EARLY_WEIGHT
_TOTALS = "its heading says total", "it is the sum of other columns"
_SHORT_STAGE = re.compile(r"(?:m|s|st|ws|mc)[-_ ]?\d+", re.I)
_SURE_RUN, _MOST_CODES = 5, 5
_SAMPLE = 40


class Columns(NamedTuple):
    """``setups`` gives the column of a stage's setup times. ``spare`` ones hold no times."""

    stages: list[int]
    setups: dict[int, int]
    spare: list[int]


def _heading_says_otherwise(table: Table, column: int, options: Options) -> bool:
    heading = table.header[column]
    label, role, text = label_of(heading), role_of(heading), text_of(heading)
    # D is a due date in the literature, but also follows A, B and C.
    if (
        len(text) == 1
        and text.isascii()
        and text.isalpha()
        and (text.isupper() or "c" in table.header)
    ):
        return False
    if label in _NO_STAGES or (label is Label.END and table.labelled(Label.START)):
        return True
    # Set or Set time alone may be a stage.
    is_a_setup = role is Role.SETUP and len(words_of(heading)) > 2
    is_who_or_when = _is_just(heading, vocabulary.PERSON, vocabulary.CREW, vocabulary.SHIFT)
    is_who_or_when |= role is Role.DAYS and not any(map(str.isdecimal, words_of(heading)))
    return names_a_measure(heading) or role in _OF_ORDERS or is_a_setup or is_who_or_when


def _is_just(heading: Cell, *lists: str) -> bool:
    """As ``Shift`` and ``shift_no`` are, but not ``Shift 2`` or ``Shift handover``."""
    words = [word for word in words_of(heading) if word not in word_set(vocabulary.NUMBER)]
    return len(words) == 1 and words[0] in word_set(*lists)


def _belongs_to_a_plugin(table: Table, column: int, options: Options) -> bool:
    heading = table.header[column]
    is_the_size = options.size and plain(options.size) == plain(text_of(heading))
    return bool(is_the_size) or is_declared(heading, options.declared, "Orders")


def _counts_up(table: Table, column: int, options: Options) -> bool:
    rows, is_in_doubt = len(table.rows), not _looks_like_a_stage(table, column)
    if rows < _SURE_RUN - is_in_doubt or not counts_up(table.column(column)):
        return False
    return whole_number(table.rows[0][column]) in (0, 1) or (is_in_doubt and rows >= _SURE_RUN)


def _holds_dates(table: Table, column: int, options: Options) -> bool:
    """As a spreadsheet counts them, beside times that are far smaller."""
    if not FIRST_SERIAL < amount(table.rows[-1][column]) < LAST_SERIAL:
        return False
    others = [amount(cell) for c, cell in enumerate(table.rows[-1]) if c != column]
    days = [amount(cell) for cell in table.column(column) if not is_skip(cell)]
    is_alone = all(each < 2000 or each > FIRST_SERIAL for each in others) and any(
        0 < each < 2000 for each in others
    )
    return is_alone and max(days) - min(days) < 400 and not _looks_like_a_stage(table, column)


def _holds_no_times(table: Table, column: int, options: Options) -> bool:
    counts = Counter(table.column(column))
    times = sum(count for cell, count in counts.items() if _stands_for_a_time(cell))
    if not times:
        return any(map(is_word, counts)) or all(map(is_blank, counts))
    return 3 * times < sum(count for cell, count in counts.items() if not is_skip(cell))


_AGAINST: dict[str, Callable[[Table, int, Options], bool]] = {
    "its heading names no stage": _heading_says_otherwise,
    "a plugin reads it": _belongs_to_a_plugin,
    "it counts up": _counts_up,
    "its numbers are a spreadsheet's dates": _holds_dates,
    "its cells are no times": _holds_no_times,
}


def stage_columns(
    table: Table,
    names: int | None,
    machines: Table | None,
    options: Options,
    totals: list[str],
    statement: Statement,
) -> Columns:
    counts: list[Cell] = machines.rows[0] if machines else [""] * len(table.header)
    columns = [c for c in table.columns if c != names]
    sure = _sure_stages(table, names, counts, options)
    spare = {c: why for c in columns if c not in sure and (why := _against(table, c, options))}
    restored = [] if options.stages else _measures_that_are_stages(table, columns, spare, options)
    spare = {c: why for c, why in spare.items() if c not in restored}
    if options.stages:
        stages, left = list(sure), dict.fromkeys(columns, "--stages does not name it")
    else:
        left = _totals(table, columns, sure, spare, counts, options)
        totals += [_called(table, c) for c in left]
        left |= _without_work(table, [c for c in columns if c not in spare | left], statement)
        stages = [c for c in columns if c not in spare | left]
        if names is not None and any(c > names for c in stages):
            early = [c for c in stages if c < names and c not in sure]
            spare |= dict.fromkeys(early, "it stands before the jobs' names, and times after them")
        stages = [c for c in stages if c not in spare]
    setups = _setups_of(table, stages, set(sure))
    stages = [c for c in stages if c not in setups.values()]
    for c, why in (spare | left if not options.stages else left | spare).items():
        table.state_column(statement, c, "total" if why in _TOTALS else IGNORE, why)
        if c in spare and (role := role_of(table.header[c])) in _OF_ORDERS and role:
            table.state_column(statement, c, role.word, "by its heading")
    for c in stages:
        table.state_column(
            statement, c, "stage", sure.get(c, "it holds times, and nothing is against it")
        )
    for stage, c in setups.items():
        table.state_column(
            statement, c, "setup", f"its heading says setup and {table.title(stage)}"
        )
    if not options.stages:
        for c in [c for c in stages if c not in sure and not _has_a_heading(table, c, stages)]:
            stages.remove(c)
            spare[c] = "it has no heading, and lies apart"
            table.state_column(statement, c, IGNORE, spare[c])
        odd = _odd_ones(table, stages, sure)
        for c in (c for c in stages if c not in sure and not is_blank(table.header[c])):
            if (
                _may_hold_codes(table, c, stages)
                or c in odd + restored
                or _is_a_guess(table, c, stages)
            ):
                _state_a_guess(table, c, statement)
    if not stages:
        raise NoTableError(_no_stage(table, spare))
    others = [
        c for c in sorted(spare) if c not in setups.values() and (options.stages or c not in left)
    ]
    return Columns(stages, setups, others)


def _against(table: Table, column: int, options: Options) -> str | None:
    if assigned_role(table.header[column]):
        return "its role is another"
    return next((why for why, test in _AGAINST.items() if test(table, column, options)), None)


def _measures_that_are_stages(
    table: Table, columns: list[int], spare: dict[int, str], options: Options
) -> list[int]:
    """A column such as Stock is one if it stands among the stages, or has numbers like theirs."""
    stages = [c for c in columns if c not in spare]
    tests = [test for test in _AGAINST.values() if test is not _heading_says_otherwise]
    return [
        c
        for c in (spare if stages else ())
        if _is_a_measure_or_a_stage(table.header[c])
        and not assigned_role(table.header[c])
        and not any(test(table, c, options) for test in tests)
        and (stages[0] < c < stages[-1] or not _has_other_numbers(table, c, stages))
    ]


def _is_a_measure_or_a_stage(heading: Cell) -> bool:
    first, *rest = words_of(heading_of(heading).name) or [""]
    words = word_set(vocabulary.VERBS if rest else vocabulary.MEASURE_OR_STAGE)
    return first in words and names_a_measure(heading) and label_of(heading) is Label.UNKNOWN


def _sure_stages(
    table: Table, names: int | None, counts: list[Cell], options: Options
) -> dict[int, str]:
    """The columns that are stages whatever is against it, each with the reason."""
    if options.stages:
        picked = [table.find_column(name, "--stages") for name in options.stages]
        if len({*picked, names}) <= len(picked):
            raise InputError("--stages names a column twice, or the column of the jobs' names")
        return dict.fromkeys(picked, "--stages names it")
    roles = {c: assigned_role(table.header[c]) for c in table.columns if c != names}
    return {
        c: "it has a machine count"
        for c, role in roles.items()
        if role in ("stage", "machine", "time") or (not role and (whole_number(counts[c]) or 0) > 0)
    }


def _totals(
    table: Table,
    columns: list[int],
    sure: dict[int, str],
    spare: dict[int, str],
    counts: list[Cell],
    options: Options,
) -> dict[int, str]:
    if options.totals == "keep":
        return {}
    labelled = [c for c in table.labelled(Label.TOTAL, Label.LIKE_A_TOTAL) if c in columns]
    # A stage such as Media has machines of its own, and not the sum of the others'.
    all_machines = sum(whole_number(counts[c]) or 0 for c in sure if c not in labelled)
    labelled = [c for c in labelled if not 0 < (whole_number(counts[c]) or 0) < all_machines]
    found = dict.fromkeys(labelled, _TOTALS[0])
    stages = [c for c in columns if c not in found and c not in spare]
    for at, column in reversed(list(enumerate(stages))):
        # The sum of all the others, or of those before it
        for parts in [c for c in stages if c != column and c not in found], stages[:at]:
            if len(parts) > 1 and _is_the_sum(table, column, parts, counts):
                found[column] = _TOTALS[1]
    return found


def _is_the_sum(table: Table, column: int, others: list[int], counts: list[Cell]) -> bool:
    heading, last = table.header[column], table.rows[-1]
    if not adds_up([last[column]], [[last[c] for c in others]], least=0) or assigned_role(heading):
        return False
    neighbour = min(others, key=lambda c: abs(c - column))
    if continues_series(heading, table.header[neighbour]) or heading_of(heading).machines:
        return False
    rows = table.rows if is_skip(counts[column]) else [counts, *table.rows]
    # A row of machine counts under a strange label has no total.
    rows = [row for r, row in enumerate(rows) if r or not is_blank(row[column])]
    parts = [[row[c] for c in others] for row in rows]
    unnamed = table.header_at is not None and is_blank(heading)
    return adds_up([row[column] for row in rows], parts, hinted=unnamed)


def _without_work(table: Table, stages: list[int], statement: Statement) -> dict[int, str]:
    """A list of a line's stations often has its buffers too."""
    idle = [c for c in stages if _is_all_zero(table, c) and not assigned_role(table.header[c])]
    headings = [plain(text_of(table.header[c])) for c in idle if table.header[c]]
    if len(set(headings)) == len(headings) and not any(
        has_word(h, vocabulary.BUFFER) for h in headings
    ):
        return {}
    statement.notes.append(
        f"left out for having no times: {listed(_called(table, c) for c in idle)}"
    )
    return dict.fromkeys(idle, "no job takes time there")


def _is_all_zero(table: Table, column: int) -> bool:
    cells = (row[column] for row in table.rows)
    return all(is_skip(cell) or (is_number(cell) and not amount(cell)) for cell in cells)


def _setups_of(table: Table, stages: list[int], sure: set[int]) -> dict[int, int]:
    """A column such as ``Setup Cutting`` belongs to the stage that it names."""
    setups = [c for c in table.columns if mentions(table.header[c], Role.SETUP)]
    setups = [c for c in setups if c not in sure and not table.holds_words(c)]
    if not setups:
        return {}

    def name(heading: Cell) -> tuple[str, ...]:
        return tuple(other_words(heading_of(heading).name, Role.SETUP, Role.TIME))

    by_name = {name(table.header[c]): c for c in stages if c not in setups}
    owners = {c: name(meaning_of(table.header[c])) or name(table.header[c]) for c in setups}
    return {by_name[own]: c for c, own in owners.items() if own and own in by_name}


def _looks_like_a_stage(table: Table, column: int) -> bool:
    heading = table.header[column]
    beside = [*table.header[max(column - 1, 0) : column], *table.header[column + 1 : column + 2]]
    return bool(
        table.header_at is None
        or label_of(heading) in (Label.ONE_STAGE, Label.TIME)
        or sounds_like_work(heading)
        or _says_time(heading)
        or heading_of(heading).unit
        or heading_of(heading).machines
        or any(continues_series(heading, other) for other in beside)
    )


def _says_time(heading: Cell) -> bool:
    words = words_of(heading)
    return mentions(heading, Role.TIME) or (
        len(words) > 1 and words[0] in word_set(vocabulary.TIME_LETTER)
    )


def _odd_ones(table: Table, stages: list[int], sure: dict[int, str]) -> list[int]:
    """Beside M1 and M2, or beside p_saw and p_drill, a stage would be headed like them.

    If its numbers are like theirs, it is read as one all the same. Otherwise hfs asks.
    """

    def is_of_the_form(heading: Cell) -> bool:
        is_short = _SHORT_STAGE.fullmatch(text_of(heading)) is not None
        return is_short or label_of(heading) is Label.ONE_STAGE or _says_time(heading)

    like = [
        c for c in stages if is_of_the_form(table.header[c]) and not assigned_role(table.header[c])
    ]
    odd = [
        c for c in stages if c not in like and c not in sure and not _looks_like_a_stage(table, c)
    ]
    if not odd or len(like) < max(2, len(odd)):
        return []
    for column in odd:
        if _has_other_numbers(table, column, like):
            raise _question(table, column, like)
    return odd


def _may_hold_codes(table: Table, column: int, stages: list[int]) -> bool:
    """Such as the number of a job's line. If heading and numbers both say so, hfs asks."""
    rows, others = table.rows[:_SAMPLE], [c for c in stages[:_SAMPLE] if c != column]
    codes = {whole_number(row[column]) for row in rows if not is_skip(row[column])}
    are_codes = len(codes) < len(rows) and codes <= {*range(_MOST_CODES + 1)}
    if others and _is_just(table.header[column], vocabulary.PLACE):
        if are_codes:
            raise _question(table, column, others)
        return True
    if not are_codes or len(others) < 2 or _looks_like_a_stage(table, column):
        return False
    return all(max(amount(row[c]) for row in rows) > 3 * _MOST_CODES for c in others)


def _question(table: Table, column: int, stages: list[int]) -> InputError:
    name = text_of(table.header[column])
    return InputError(
        f"{_called(table, column)} is unlike {listed(map(table.title, stages), 3)}. It could be a "
        f'stage (--columns "{name}=stage") or something else (--columns "{name}=ignore"); '
        "say which"
    )


def _has_other_numbers(table: Table, column: int, others: list[int]) -> bool:
    """Whether its numbers are much smaller or larger than all of theirs."""
    rows = table.rows[:_SAMPLE]
    own = [t for row in rows if (t := amount(row[column]))]
    times = [t for row in rows for c in others[:_SAMPLE] if (t := amount(row[c]))]
    return bool(own and times) and not min(times) / 2 < statistics.median(own) < 2 * max(times)


def _is_a_guess(table: Table, column: int, stages: list[int]) -> bool:
    """Other data mostly stands before the stages or after them, and differs from them."""
    at = stages.index(column)
    if at and _lies_in_another_table(table, stages[at - 1], column):
        return True
    if 2 <= at < len(stages) - 2 or _looks_like_a_stage(table, column):
        return False
    sample = stages[:_SAMPLE]
    others = [c for c in sample if c != column]
    known = [c for c in others if _looks_like_a_stage(table, c)]
    is_outside = len(known) > 1 and not known[0] < column < known[-1] and column in sample
    is_unknown = is_outside and len(known) >= len(others) - 1
    others = known if len(known) > 1 else others
    return is_unknown or (len(others) > 1 and _has_other_numbers(table, column, others))


def _lies_in_another_table(table: Table, before: int, column: int) -> bool:
    """Whether an empty column and then new names come before it."""
    has_gap = table.column_at[column] - table.column_at[before] > column - before
    return has_gap and any(map(table.holds_words, range(before + 1, column)))


def _state_a_guess(table: Table, column: int, statement: Statement) -> None:
    cure = f'--columns "{text_of(table.header[column])}=ignore"'
    table.state_column(statement, column, "stage", "a guess: it is unlike the other stages")
    statement.notes.append(
        f"{_called(table, column)} is read as a stage; if it is none, give {cure}"
    )


def _no_stage(table: Table, spare: dict[int, str]) -> str:
    found = listed((f"{table.title(c)} ({why})" for c, why in spare.items()), 6)
    found = found and f"; it has {found}"
    return (
        f"no table of times was found: no column looks like a stage{found}. "
        "A table needs a row for each job and a column for each stage, as in Job,Saw,Paint. If a "
        'column is a stage, give --columns "NAME=stage"'
    )


def _stands_for_a_time(cell: Cell) -> bool:
    return is_number(cell) or isinstance(cell, ErrorCell) or is_unknown_time(cell)


def _has_a_heading(table: Table, column: int, stages: list[int]) -> bool:
    """Numbers with no heading are a jotting if they lie apart, and else a cause for doubt."""
    if table.header_at is None or not is_blank(table.header[column]):
        return True
    row = next((r for r, cells in enumerate(table.rows) if not is_skip(cells[column])), None)
    headed = [c for c in stages if c < column and not is_blank(table.header[c])]
    beyond_words = bool(headed) and table.column_at[column] > table.column_at[headed[-1]] + 1
    if row is None or (beyond_words and table.header[column] is not None):
        return False
    value = brief(table.rows[row][column])
    if table.header[column] is None and not table.transposed:
        raise InputError(
            f"{table.place(row, column)}: the row has more cells than the header ({value}). "
            f"Put quotes around a name or a number that has {table.separator!r} in it"
        )
    raise InputError(
        f"{table.place(row, column)}: {value} has no heading. "
        "Give the stage a name, or pick the stages with --stages"
    )


def _called(table: Table, column: int) -> str:
    name = brief(table.header[column])
    return table.column_place(column) + (f" ({name})" if name else "")
