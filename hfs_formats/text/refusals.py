"""What to say where no layout fits: what was found, and the form that would work."""

import itertools
from collections.abc import Iterator, Sequence

from hfs_core.wording import counted, listed
from hfs_formats.text.blocks import Block, place_of
from hfs_formats.text.proposals import Proposal

_MOST_SHAPES = 6
_SIMPLEST = "[n m; a row of m times for each job]"


def nearest(made: list[Proposal]) -> Proposal | None:
    """The layout that explains the most rows, if it got as far as the sizes."""

    def merit(each: Proposal) -> tuple[bool, int, bool, int]:
        trace, kind = each.trace, each.misfit.kind if each.misfit else ""
        # Any row passes for one of uneven length, until a layout has seen its numbers.
        return not trace.is_swapped, trace.at, kind in ("value", "row"), -len(each.unused)

    tried = [
        p
        for p in made
        if p.trace.sizes or p.trace.is_sure or (p.misfit and p.misfit.kind == "value")
    ]
    return max(tried, key=merit, default=None)


def refusal(
    near: Proposal | None, blocks: Sequence[Block], is_chosen: bool, jobs_in: str | None
) -> str:
    if near and not near.misfit:
        return f"the numbers do not fit --jobs-in {jobs_in}, but they fit without it"
    advice = f"The simplest that works is {_SIMPLEST}"
    if near and near.misfit:
        kind, reason, form = near.misfit.kind, near.misfit.reason, f"[{near.layout.form}]"
        has_times, has_no_rival = near.trace.has_times, not _has_unused_below(near)
        if kind == "value" and (has_times or not near.trace.taken):
            return reason
        if kind == "row" and has_no_rival:
            return f"{reason}. The rest fits the layout {form}"
        if kind == "end" and has_no_rival and (has_times or len(near.rows) <= 3):
            return f"the file seems truncated: {reason}, in the layout {form}"
        if is_chosen or near.trace.is_sure:
            return f"{reason}, in the layout {form}"
        if has_times or kind == "value":
            advice = f"The nearest known layout is {form}, but {reason}"
        elif near.trace.sizes:
            n, m = near.trace.sizes
            advice = (
                f"For {counted(n, 'job')} and {counted(m, 'stage')}, "
                f"{counted(n, 'row')} of {counted(m, 'time')} would work"
            )
    return (
        f"the layout of this file is not known. It has {listed([*_found(blocks)], _MOST_SHAPES)}. "
        f"{advice}. docs/formats.md lists the known layouts, and the plugins that read them"
    )


def _has_unused_below(near: Proposal) -> bool:
    strange = (each for each in near.unused if each.label not in near.layout.passes_over)
    return any(block.rows[0].line > near.rows[0].line for block in strange)


def _found(blocks: Sequence[Block]) -> Iterator[str]:
    if not blocks:
        yield "no rows of numbers"
    for block in blocks:
        runs = [list(rows) for _, rows in itertools.groupby(block.rows, lambda r: len(r.values))]
        if len(runs) > 3:
            runs = [runs[0], block.rows[len(runs[0]) :]]
        for at, rows in enumerate(runs):
            widths = [len(row.values) for row in rows]
            shape = counted(max(widths), "number")
            if min(widths) < max(widths):
                shape = f"{min(widths)} to {shape}"
            shape = f"{len(rows)} rows of {shape}" if len(rows) > 1 else shape
            label = f"{block.label[:30]!r}, " if block.label and not at else ""
            yield f"{shape} ({label}{place_of(rows[0].line, rows[-1].line)})"
