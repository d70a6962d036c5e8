"""Whether a file is text of these layouts, and not a table under column headings."""

import itertools
import math
import re

from hfs_core import Source
from hfs_formats.text.blocks import Block, are_names, split, stem_of
from hfs_formats.text.deciding import Wanted
from hfs_formats.text.job_shops import job_shop
from hfs_formats.text.layout import Layout
from hfs_formats.text.proposals import Statements
from hfs_formats.text.reading import document_of, text_of
from hfs_formats.text.vocabulary import meaning_of, sizes_named, words_of

# A reader of tables claims 30 for most text, and 60 for the suffixes of tables.
_OPENS_WITH_SIZES, _ABOVE_TABLES = 50, 31
_TABLE_SUFFIXES = (".csv", ".tsv")
_SIZES = re.compile(r"(?:\s*#[^\n]*\n)*+\s*-?[0-9]+(?:[ \t]+-?[0-9]+)?[ \t]*(?:\n|$)")
_NAMED_INSTANCE = re.compile(r"(?i)instance +\S+ *\n(?:\s*+[^\d\s].*\n){0,3}\s*+\d+[ \t]+\d+ *\n")
_GLANCE, _GLANCE_ROWS = 32_000, 3
_ROW_END = re.compile(r"(?<!\w)\d+[ \t,;|]+\d+[ \t\]),;|]*\n")
_MOST_SIZES = 6
_CORNERS = ("job", "order", "task", "item", "part", "product", "stage", "machine")


def claim(source: Source, layouts: tuple[Layout, ...]) -> float:
    if source.text is None and b"\0" in source.data[:4096]:
        return 0
    head = text_of(source, _GLANCE)
    if _SIZES.match(head) or head.lstrip()[:14].lower() == "number of jobs":
        return _OPENS_WITH_SIZES
    if source.suffix in _TABLE_SUFFIXES:
        return 0
    if _NAMED_INSTANCE.search(head := _first_rows(head)):
        return _ABOVE_TABLES
    if not (blocks := split(head)[0]):
        return 0
    if any(each.opens_with(blocks[0].label) for each in layouts):
        return _ABOVE_TABLES
    said = Statements(blocks)
    is_program = sum(b.is_assigned for b in blocks) > 1 or any(b.is_assigned for b in said.tables)
    if not is_program and (_is_a_table(said) or _opens_with_headings(blocks, said)):
        return 0
    document = document_of(source, Wanted(layouts), keep=True)
    decision, said = document.decision(0), Statements(document.pieces[0].blocks)
    if is_program or len(document.pieces) > 1:
        return _ABOVE_TABLES
    if decision.fits and decision.reading:
        # Sizes in a sentence only settle which way the jobs run, and a table reader asks that too.
        is_mentioned = decision.reading.trace.stated and said.mentioned and not said.sizes
        is_usual = (
            decision.reading.trace.jobs_in == "rows" and len(decision.reading.trace.taken) == 1
        )
        is_usual = is_usual and decision.reading.layout.name == "flow-shop"
        return 0 if is_mentioned and (decision.is_question or is_usual) else _ABOVE_TABLES
    is_headed = any(_is_headed(each) and len(each.rows) > 1 for each in said.tables)
    return _ABOVE_TABLES * bool(job_shop(said) or (_states_sizes(said) and not is_headed))


def _first_rows(text: str) -> str:
    """Up to the third line with several numbers, which shows how a table begins."""
    last = next(itertools.islice(_ROW_END.finditer(text), _GLANCE_ROWS - 1, None), None)
    return text[: last.end()] if last else text


def _is_a_table(said: Statements) -> bool:
    """Rows with names, or rows under headings, and no sizes before them."""
    if not said.tables:
        return not said.sizes and any(each.size > 1 for each in said.unused + said.lists)
    top = said.tables[0]
    if top.rows[0].label:
        return len(said.sizes) < 2 or any(map(_is_headed, [top, *said.lists]))
    headings = top.headings()
    if not headings or len(top.widths) > 1 or len(top.rows) == 1 or len(said.sizes) > 1:
        return False
    return len(headings) > 2 or all(map(stem_of, headings)) or bool(said.mentioned or said.sizes)


def _opens_with_headings(blocks: list[Block], said: Statements) -> bool:
    """A title such as ``Jobs: 4`` does not keep a table from its reader."""
    # Under the headings of one stage, its machine count looks like a size.
    rest = [x for x in blocks if x not in said.sizes.values() or _is_under_a_corner(x)]
    if not rest or not (said.sizes or said.mentioned):
        return False
    top, row = rest[0], rest[0].rows[0]
    line = top.above[-1].text if top.above else f"{row.label} {row.text}" * bool(row.label)
    corner, *others = re.split(r"[\s,;|]+", line.strip("| "))
    if others and corner.lower() in _CORNERS and not (top.above and meaning_of(line)):
        # Job 1 above or before its times is the name of a row.
        is_a_name = others[0].rstrip(":").isdecimal() and (len(others) == 1 or len(top.rows) > 1)
        return not (is_a_name or (sizes_named(line) and not any(map(str.isdigit, line))))
    is_one_column = bool(top.above) and top.widths == {1} and len(top.rows) > 1 and not others
    return not top.meaning and (is_one_column or (len(top.widths) == 1 and bool(top.headings())))


def _is_under_a_corner(block: Block) -> bool:
    words = words_of(block.above[-1].text) if block.above and block.rows[0].label else []
    return 1 < len(words) < 4 and words[0] in _CORNERS[:2]


def _is_headed(block: Block) -> bool:
    return len(block.widths) == 1 and are_names(
        block.headings()[1 - len(block.rows[0].values) :], 1
    )


def _states_sizes(said: Statements) -> bool:
    top = said.tables[0].rows[0].line if said.tables else math.inf
    named = [
        x for x in (*said.sizes.values(), *said.unused) if x.size == 1 and x.rows[0].line < top
    ]
    if len(said.sizes) > 1 or len(named) > 1 or not said.tables:
        return bool(said.tables) or (len(said.sizes) > 1 and not said.unused)
    rows = [row for each in said.tables for row in each.rows]
    first, widths = rows[0].values.tolist(), {len(row.values) for row in rows[1:]}
    if len(first) > _MOST_SIZES or not widths:
        return False
    if widths == {len(first)}:
        return len(first) <= 2 and (len(said.tables[0].rows) == 1 or first == [len(rows) - 1, 2])
    has_seed = len(first) == 5 and widths == {first[0]}
    return has_seed or len(first) <= 2 or len(rows) - 1 in first[:2] or len(rows) - 2 in first[:2]
