"""From text whose columns are set apart by spaces to cells."""

import re
from collections import Counter

from hfs_tables.cells import Cell
from hfs_tables.numerals import is_number

_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_PHRASE = re.compile(r'"[^"]*"|[^ ]+(?: [^ ]+)*')
# Text from a web page has no-break spaces. One inside 1 234 is a thousands separator.
_NO_BREAK_GAP = re.compile(r"(?<!\d)\xa0|\xa0(?!\d{3}\b)")


def split_at_spaces(lines: list[str]) -> list[list[Cell]]:
    """Split at runs of spaces if they set all numbers apart, and else at every space."""
    lines = [_NO_BREAK_GAP.sub(" ", line) for line in lines]
    phrases = [list(_PHRASE.finditer(line.expandtabs())) for line in lines]
    if any(len(row) > 1 for row in phrases) and not any(map(_joins_numbers, phrases)):
        widest = max(phrases, key=len)
        return [_under(widest, row) for row in phrases]
    rows = [[_unquoted(word) for word in _WORD.findall(line)] for line in lines]
    rows = _with_numbered_names_joined(rows)
    widths = Counter(len(row) for row in rows if row and is_number(row[-1]))
    usual = max(widths, key=lambda width: (widths[width], -width), default=0)
    return [_with_name_joined(row, usual) for row in rows]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _joins_numbers(row: list[re.Match[str]]) -> bool:
    endings = (phrase[0].split(" ")[-2:] for phrase in row)
    return any(len(words) == 2 and all(map(is_number, words)) for words in endings)


def _under(widest: list[re.Match[str]], row: list[re.Match[str]]) -> list[Cell]:
    """The row's cells, with blanks where the alignment shows that some are left empty."""
    as_written: list[Cell] = [_unquoted(phrase[0]) for phrase in row]
    if len(row) in (0, len(widest)):
        return as_written
    placed: list[Cell] = [""] * len(widest)
    for phrase, cell in zip(row, as_written, strict=True):
        above = [
            column
            for column, other in enumerate(widest)
            if other.start() < phrase.end() and phrase.start() < other.end()
        ]
        if len(above) != 1 or placed[above[0]]:
            return as_written
        placed[above[0]] = cell
    return placed


def _with_numbered_names_joined(rows: list[list[str]]) -> list[list[str]]:
    """Job 1, Job 2: a word that opens several rows is no name without its number."""
    numbered = [row for row in rows if len(row) > 2 and row[1].isdecimal() and row[0].isalpha()]
    if len(numbered) < 2 or len({row[1] for row in numbered}) < len(numbered) - 1:
        return rows
    stem, count = Counter(row[0] for row in numbered).most_common(1)[0]
    if count < max(2, len(numbered) - 1):
        return rows
    return [
        [" ".join(row[:2]), *row[2:]]
        if row[:1] == [stem] and "".join(row[1:2]).isdecimal()
        else row
        for row in rows
    ]


def _with_name_joined(row: list[str], usual: int) -> list[Cell]:
    """A row that is too long by the words of its name."""
    words = len(row) - usual + 1
    if words > 1 and is_number(row[-1]) and not any(map(is_number, row[:words])):
        return [" ".join(row[:words]), *row[words:]]
    return list(row)
