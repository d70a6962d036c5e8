"""One reading left is used. Several are a question. None is a refusal."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core.toolkit import Ints
from hfs_core.wording import counted
from hfs_formats.text import refusals
from hfs_formats.text.blocks import Block, are_names, counts_up
from hfs_formats.text.checking import Misfit
from hfs_formats.text.job_shops import job_shop
from hfs_formats.text.layout import Layout
from hfs_formats.text.proposals import BY_LABEL, Proposal, Statements, proposals
from hfs_formats.text.rows import Rows
from hfs_formats.text.vocabulary import numbers_a_title

_LONG_ENOUGH_TO_TELL = 4
# Published shops go as far as 10 jobs and 20 stages.
_MOST_STAGES_A_JOB = 2


class Wanted(NamedTuple):
    """The layouts to try, whether the user named them, and ``--jobs-in``."""

    layouts: tuple[Layout, ...]
    is_chosen: bool = False
    jobs_in: str | None = None


@attrs.frozen
class Decision:
    """The ``reading``; or a ``refusal``, with the nearest reading if there is one."""

    reading: Proposal | None
    refusal: str = ""
    is_question: bool = False

    @property
    def fits(self) -> bool:
        return self.is_question or not self.refusal


def decide(blocks: Sequence[Block], wanted: Wanted) -> Decision:
    said = Statements(blocks)
    try:
        made = proposals(said, *wanted)
    except Misfit as misfit:
        return Decision(None, misfit.reason)
    fits = [p for p in made if p.misfit is None and wanted.jobs_in in (None, p.trace.jobs_in)]
    if (not fits or fits[0].unused) and (refusal := job_shop(said)):
        return Decision(None, refusal)
    # A fault under a layout's own keyword is an error, and no reason to leave that part out.
    damaged = [each for each in made if each.misfit and each.trace.is_sure]
    if not fits or (damaged and fits[0].unused and not any(p.trace.is_sure for p in fits)):
        nearest = refusals.nearest(damaged or made)
        return Decision(nearest, refusals.refusal(nearest, blocks, *wanted[1:]))
    jobs = said.mentioned.get("jobs")
    fits = _preferred(fits, lambda each: each.trace.is_sure)
    fits = _preferred(fits, lambda each: _sizes(each)[0] == jobs)
    swapped = [each for each in fits if each.trace.is_swapped]
    fits = _preferred(fits, lambda each: not each.trace.is_swapped)
    # Only bare numbers are known to follow the published habits.
    is_bare = not any(each.label or each.rows[0].label for each in blocks)
    fits.sort(key=lambda each: each.trace.gives_way)
    if is_bare:
        fits = _preferred(fits, lambda each: not each.trace.gives_way)
    fits = [each for at, each in enumerate(fits) if not any(_same(each, p) for p in fits[:at])]
    best, (n, m) = fits[0], _sizes(fits[0])
    if not (best.trace.is_swapped or best.trace.is_order_known) and 1 < n < m:
        # Shops mostly have more jobs than stages, and some files count the stages first.
        rivals = [each for each in swapped if each.layout.name == best.layout.name]
        if best.trace.size_lines == 1 and m > _MOST_STAGES_A_JOB * n:
            fits += rivals
        else:
            best.trace.has_another_way |= bool(rivals)
    if len(fits) > 1:
        return Decision(best, _question(fits), is_question=True)
    if not wanted.is_chosen and (doubts := best.trace.doubts or _doubts(best, said, is_bare)):
        confirm = f"To read it as {_in_words(best)}, add --layout {best.layout.name}"
        return Decision(best, f"{doubts[0]}. {confirm}", is_question=True)
    if best.trace.is_swapped and not wanted.jobs_in:
        best.trace.notes.append(f"the number of stages comes first: this is {_in_words(best)}")
    elif best.trace.has_another_way and not (
        wanted.jobs_in or (best.trace.is_order_known and n != m)
    ):
        best.trace.notes.append(_other_way(best))
    best.trace.notes.extend(_notes(best))
    return Decision(best)


def _preferred(fits: list[Proposal], is_better: Callable[[Proposal], bool]) -> list[Proposal]:
    return list(filter(is_better, fits)) or fits if len(fits) > 1 else fits


def _sizes(reading: Proposal) -> tuple[int, int]:
    times = reading.arguments["times"]
    return len(times), len(times[0])


def _same(one: Proposal, other: Proposal) -> bool:
    first, second = one.arguments, other.arguments
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k]) for k in first)


def _in_words(reading: Proposal) -> str:
    n, m = _sizes(reading)
    down = "job" if reading.trace.jobs_in == "rows" else "stage"
    return f"{counted(n, 'job')} and {counted(m, 'stage')}, with a row for each {down}"


def _other_way(reading: Proposal) -> str:
    other = "columns" if reading.trace.jobs_in == "rows" else "rows"
    return (
        f"the file is read as {_in_words(reading)}; "
        f"if the jobs are in {other}, give --jobs-in {other}"
    )


def _question(fits: list[Proposal]) -> str:
    if any(each.unused != fits[0].unused for each in fits):
        used = [next(t.rows for t in p.trace.taken if t.role in ("times", "pairs")) for p in fits]
        places = [f"line {line}" for line in sorted({rows[0].line for rows in used})]
        return (
            f"several tables could be the times: those at {' and '.join(places)}. "
            "Write the line 'Times' above the right one"
        )
    by_name = len({each.layout.name for each in fits}) > 1
    by_way = len({each.layout.name for each in fits}) < len(fits)
    choices = []
    for each in fits:
        flags = [f"--layout {each.layout.name}"] * by_name
        flags += [f"--jobs-in {each.trace.jobs_in}"] * by_way
        choices.append(
            f"{f'[{each.layout.form}]' if by_name else _in_words(each)} ({' '.join(flags)})"
        )
    return f"the file could be {' or '.join(choices)}; say which"


def _doubts(reading: Proposal, said: Statements, is_bare: bool) -> list[str]:
    """Evidence against the only reading that the numbers allow."""
    doubts, top = [], said.tables[0]
    if (jobs := said.mentioned.get("jobs")) not in (None, _sizes(reading)[0]):
        doubts.append(f"the text speaks of {jobs} jobs, but the numbers do not")
    counts = [
        t.rows[0] for t in reading.trace.taken if t.role == "machines" and t.reason != BY_LABEL
    ]
    # Bare numbers are the published layouts, which may have any counts.
    for row in () if is_bare and not reading.trace.is_swapped else counts:
        is_large = not Rows.could_be_machines(row.values) and row.values.max() > _sizes(reading)[0]
        is_odd = is_large or (
            _ends_in_totals(row.values[None]) and _ends_in_totals(reading.arguments["times"])
        )
        if reading.trace.is_swapped or is_odd:
            doubts.append(f"line {row.line} could be machine counts, or times of another layout")
    headings = top.headings() if reading.trace.size_lines and len(top.widths) == 1 else []
    if are_names(headings) and not numbers_a_title(headings[0]):
        doubts.append(
            f"line {top.rows[0].line} could be the sizes, or the first job of a table with "
            "headings. For such a table, add --format table"
        )
    return doubts


def _notes(reading: Proposal) -> list[str]:
    notes = []
    times = np.asarray(reading.arguments["times"])
    if len(times) >= _LONG_ENOUGH_TO_TELL:
        if times[0, 0] <= 1 and counts_up(times[:, 0]):
            notes.append("the first stage's times count up, as if they numbered the jobs")
        if _ends_in_totals(times):
            notes.append("the last stage's times are the sums of the others, as totals are")
    return notes


def _ends_in_totals(table: Ints) -> bool:
    first = table[0].tolist()
    may_be = len(first) > 2 and 0 < 2 * first[-1] == sum(first)
    return may_be and bool((2 * table[:, -1] == table.sum(axis=1)).all())
