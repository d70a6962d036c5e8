"""From text whose columns are set apart by spaces to cells."""

import itertools
import re
from collections import Counter
from collections.abc import Callable

from hfs_tables import vocabulary
from hfs_tables.cells import Cell
from hfs_tables.labels import Label, label_of
from hfs_tables.numerals import counts_up, is_number
from hfs_tables.roles import has_word

Words = list[str]
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_PHRASE = re.compile(r'"[^"]*"|[^ ]+(?: [^ ]+)*')
# Text from a web page has no-break spaces. One inside 1 234 is a thousands separator.
_NO_BREAK_GAP = re.compile(r"(?<!\d)\xa0|\xa0(?!\d{3}\b)")
_SENTENCE = re.compile(
    r"[a-z]{3}[.?!:]\s*$|\d[.?]\s*$|^\s*(?:\(?[a-z][.)]|\([ivx]+\)|Q\.? ?\d+[.:)])\s+[A-Za-z]"
)
_NUMERAL = re.compile(r"\d+|[IVX]+")
_LONGEST_LABEL = 5
_SECOND_WORDS = ("date", "time", "name", "id")


def split_at_spaces(lines: list[str]) -> list[list[Cell]]:
    """Split at runs of spaces if they set all numbers apart, and else at every space."""
    lines = [_NO_BREAK_GAP.sub(" ", line) for line in lines]
    sentences = {at: line.strip() for at, line in enumerate(lines) if _is_a_sentence(line)}
    lines = ["" if at in sentences else line for at, line in enumerate(lines)]
    phrases = [list(_PHRASE.finditer(line.expandtabs())) for line in lines]
    if any(len(row) > 1 for row in phrases) and not any(map(_joins_numbers, phrases)):
        widest = max(phrases, key=len)
        rows = [_under(widest, row) for row in phrases]
    else:
        words = [[_unquoted(word) for word in _WORD.findall(line)] for line in lines]
        rows = [list(row) for row in _as_cells(words)]
    rows = [[sentences[at]] if at in sentences else row for at, row in enumerate(rows)]
    if all(len(row) < 2 for row in rows):
        return rows
    # The questions below a table would pass for jobs that have no times.
    for row in itertools.takewhile(lambda row: len(row) < 2, reversed(rows)):
        if row and str(row[0]).count(" ") > 2 and _is_mostly_text(str(row[0]).split()):
            row.clear()
    return rows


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


def _is_a_sentence(line: str) -> bool:
    """Such as the question of an exercise. It is one cell, whatever numbers it mentions."""
    if line[-1:].isdigit() or not _SENTENCE.search(line):
        return False
    words = line.split()
    is_prose = sum(map(str.islower, words)) > 1 and "  " not in line.replace(".  ", "")
    return is_prose and _is_mostly_text(words)


def _is_mostly_text(words: Words) -> bool:
    return 3 * sum(map(is_number, words)) <= len(words)


def _as_cells(rows: list[Words]) -> list[Words]:
    """The rows of numbers set the table's width, to which names and headings are joined."""
    names = _join_numbered_names(rows)
    widths = [len(row) - max(0, name - 1) for row, name in zip(rows, names, strict=True)]
    data = [at for at, row in enumerate(rows) if row and is_number(row[-1])]
    if not data:
        return rows
    counts = Counter(widths[at] for at in data)
    # A heading such as Job Machine 1 Machine 2 ends in a number too, so the later row wins a tie.
    width = max((widths[at] for at in reversed(data)), key=counts.__getitem__)
    data = [at for at in data if widths[at] == width]
    above = next((at for at in range(data[0] - 1, -1, -1) if rows[at]), None)
    if above and all(word[0] in "([" for word in rows[above] if word):
        # A line of units has nothing under the corner, and the headings are above it.
        rows[above] = [""] * (width - len(rows[above])) + rows[above]
        above = next((at for at in range(above - 1, -1, -1) if rows[at]), None)
    if above is not None and not _is_a_heading(rows[data[0]], width):
        rows[above] = _headings(rows[above], width)
    for at, row in enumerate(rows):
        if len(row) > width and widths[at] == width and is_number(row[-1]):
            name = len(row) - width + 1
            rows[at] = [" ".join(row[:name]), *row[name:]]
        elif at > data[-1] and _is_a_footnote(row, width):
            rows[at] = []
        elif at < (above or 0) or (at > data[-1] and len(row) != width):
            name = _name_length(row)
            is_labelled_numbers = name <= _LONGEST_LABEL and all(map(is_number, row[name:] or row))
            is_text = (
                len(row) > 1 and not is_labelled_numbers and (at < data[0] or _is_mostly_text(row))
            )
            rows[at] = [" ".join(row)] if is_text and len(row) != width else row
        if len(rows[at]) > 1 and rows[at][0].endswith(":"):
            rows[at][0] = rows[at][0].rstrip(": ")
    return rows


def _is_a_footnote(row: Words, width: int) -> bool:
    """Such as ``Source: Smith 2004, page 12``."""
    is_labelled = any(word.endswith(":") for word in row[:2])
    return is_labelled and len(row) != width and has_word(row[0], vocabulary.FOOTNOTE)


def _name_length(row: Words) -> int:
    """The words before the numbers. One that ends in a bracket or a colon may hold a number."""
    first = 0
    while first < len(row) and not is_number(row[first]):
        first += 1
    for at in range(first + 1, min(first + 4, len(row) - 1) if first else 0):
        if row[at][-1:] in ":)" and row[at] and is_number(row[at + 1]):
            return at + 1
    return first


def _is_a_heading(row: Words, width: int) -> bool:
    return width > 2 and row[1 - width] == "1" and counts_up(list(row[1 - width :]))


def _join_numbered_names(rows: list[Words]) -> list[int]:
    """Work centre 1, Work centre 2: words that open several rows need their number.

    Gives the length that each row's name has then.
    """
    names = list(map(_name_length, rows))
    if len({row[0] for row in rows if row}) == sum(map(bool, rows)):
        return names
    stems: dict[tuple[str, ...], list[Words]] = {}
    for row, at in zip(rows, names, strict=True):
        if 0 < at < len(row) - 1 and row[at].isdecimal() and is_number(row[at + 1]):
            stems.setdefault(tuple(row[:at]), []).append(row)
    lengths = Counter(len(row) - len(stem) for stem, alike in stems.items() for row in alike)
    has_heading = any(_is_a_heading(row, len(row) - _name_length(row) + 1) for row in rows[:9])
    for stem, alike in stems.items():
        at = len(stem)
        # In a row for each operation, such as Desk 1 30, the number is a cell of its own.
        is_alone = has_heading or lengths[len(alike[-1]) - at] <= len(alike) + 1
        are_distinct = len({row[at] for row in alike}) >= max(2, len(alike) - 1)
        if is_alone and are_distinct and stem[-1].rstrip(".-").isalpha():
            for row in alike:
                # Above Job 1 and Job 2 may stand the heading Job 1 2 3.
                if len(row) >= len(alike[-1]) or not counts_up(list(row[at:])):
                    row[: at + 1] = [" ".join(row[: at + 1])]
    return list(map(_name_length, rows))


def _headings(words: Words, width: int) -> Words:
    """The words joined, by the surest signs first, until there is a heading for each column."""
    cells = words
    for join in (_with_brackets, _with_one_corner, _in_series, _with_numbers, _with_known_pairs):
        if len(cells) <= width:
            break
        cells = join(cells, width)
    return cells if len(cells) in (width, width - 1) else words


def _joined(words: Words, belongs_to_the_last: Callable[[str, str], object]) -> Words:
    cells = words[:1]
    for word in words[1:]:
        if belongs_to_the_last(cells[-1], word):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _with_brackets(words: Words, width: int) -> Words:
    return _joined(words, lambda last, word: word[:1] in "([" or last.count("(") > last.count(")"))


def _with_one_corner(words: Words, width: int) -> Words:
    """Job name A B C."""
    corner, names = words[: 1 - width], words[1 - width :]
    shapes = {re.sub(r"\d+", "0", name) if len(name) > 1 else "letter" for name in names}
    is_series = width > 2 and len(shapes) == 1 and len(set(names)) == len(names)
    return [" ".join(corner), *names] if is_series else words


def _in_series(words: Words, width: int) -> Words:
    """Machine A Machine B, or Cutting time Sewing time: a word that returns at equal steps."""
    for word in dict.fromkeys(words):
        places = [at for at, each in enumerate(words) if each == word]
        steps = {after - before for before, after in itertools.pairwise(places)}
        if len(steps) != 1 or (step := steps.pop()) < 2:
            continue
        first, end = places[0], places[-1] + step
        if end > len(words) or (step == 2 and label_of(word) is Label.TIME and first > 1):
            first, end = first - step + 1, places[-1] + 1
        if first >= 0:
            series = [" ".join(words[at : at + step]) for at in range(first, end, step)]
            is_last = len(series) == width - 1 and first > 0
            return [
                *([" ".join(words[:first])] if is_last else words[:first]),
                *series,
                *words[end:],
            ]
    return words


def _with_numbers(words: Words, width: int) -> Words:
    return _joined(words, lambda last, word: _NUMERAL.fullmatch(word) and last[-1:].isalpha())


def _with_known_pairs(words: Words, width: int) -> Words:
    """Due date, Job no., Cutting time."""
    return _joined(
        words,
        lambda last, word: (
            word.islower() or label_of(word) is Label.NUMBER or word.lower() in _SECOND_WORDS
        ),
    )
