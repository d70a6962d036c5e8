"""One line of text: words, numbers, or a label and its numbers."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_formats.text.vocabulary import SIZES, meaning_of, numbers_a_title, sizes_mentioned

_PLAIN = re.compile(r"[0-9 \t]+")
_NUMERIC = re.compile(r"[0-9\[{]")
_AS_ZEROS, _HUGE = str.maketrans("123456789", "0" * 9), "0" * 18
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_LONG_COMMENT = re.compile(r"/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/")
_COMMENT = re.compile(r"(?:^|(?<=[\s;]))(?:#|//|%|--\s)")
_LABEL = re.compile(r"([^:=]{1,120}?)\s*(:=|=|:)|(\d{1,5})[.)]\s")
_NEXT_NAME = re.compile(r"(?<=[\d\]})])[;,\s]++(?=[^\W\d][\w ]{0,40}[:=])")
_NAMED_NUMBER = re.compile(r"([^\W\d]+)\s+(\d+)[,;\s]*")
_RANGES = re.compile(r"^\s*array\dd\s*\([^\[]*")
_NEXT_ROW = re.compile(r"[\]}][\s,]*[\[{]")
_NEXT_ROW_INSIDE = re.compile(r"[\]}][\s,]*[\[{]|[;|]")
_MARKS = str.maketrans(dict.fromkeys("[]{}(),;|\"'", " "))
_OTHER_SEPARATOR = re.compile(r"\b\d+(?:\s+|\s*[;|]\s*)\d")
_COMMA_SEPARATOR = re.compile(r",\d+,")
_PLACEHOLDER = re.compile(r"[\W\d_]+|n/?a|nan|null|none|tb[acd]|x+", re.I)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
_LONGEST_LABEL = 6


class Row(NamedTuple):
    """Numbers, with NaN for a word among them. ``comment`` stands beside or above them.

    A plain row has only whole numbers of a usual size, and so needs no check.
    """

    line: int
    values: NDArray[Any]
    text: str
    label: str = ""
    is_assigned: bool = False
    comment: str = ""
    is_plain: bool = False


class Text(NamedTuple):
    line: int
    text: str


class Close(NamedTuple):
    """The brackets that held the rows before are closed."""

    line: int


def pieces_of(text: str) -> Iterator[Row | Text | Close]:
    if "/*" in text and "*/" in text:
        end = text.rindex("*/") + 2
        text = _LONG_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text[:end]) + text[end:]
    depth, comment, width = 0, "", 0
    are_usual = _HUGE not in text.translate(_AS_ZEROS)
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip()):
            continue
        if not (is_plain := _PLAIN.fullmatch(line)) and (found := _COMMENT.search(line)):
            line, comment = line[: found.start()].strip(), line[found.end() :].strip(" #/%")
            if not line:
                continue
            is_plain = _PLAIN.fullmatch(line)
        if is_plain:
            values = np.fromstring(line, np.int64, sep=" ")
            width = len(values)
            yield Row(number, values, line, "", False, comment, are_usual)
        elif not (depth or _NUMERIC.search(line)):
            if any(map(str.isalpha, line)):
                yield Text(number, line)
        else:
            for statement in _statements(line.removeprefix("- ") if "[" in line else line):
                pieces = _statement(number, statement, depth > 0, width)
                for piece in pieces:
                    if isinstance(piece, Row):
                        width, piece = len(piece.values), piece._replace(comment=comment)
                    yield piece
                opened = sum(map(statement.count, "[{")) - sum(map(statement.count, "]}"))
                if depth > 0 >= depth + opened:
                    yield Close(number)
                depth = max(0, depth + opened)
        comment = ""


def _statements(line: str) -> list[str]:
    """``n=4; m=3`` and ``jobs 4 machines 3`` are two each."""
    if len(line) < 80 and not _NAMED_NUMBER.sub("", line):
        named = _NAMED_NUMBER.findall(line)
        if all(meaning_of(name) in SIZES for name, _ in named) and len(dict(named)) == len(named):
            return [" ".join(each) for each in named]
    return _NEXT_NAME.split(line) if line.count("=") + line.count(":") > 1 else [line]


def _statement(line: int, text: str, inside: bool, width: int) -> list[Row | Text]:
    """``width`` is that of the row before, if there is one."""
    found = _LABEL.match(text)
    label = (found[1] or found[3]).strip(" \t\"'") if found else ""
    is_assigned = bool(found and "=" in found[0])
    body = _RANGES.sub("", text[found.end() :]) if found else text
    splitter = _NEXT_ROW_INSIDE if inside or "[" in body else _NEXT_ROW
    if not (rows := [words for part in splitter.split(body) if (words := _words(part))]):
        return [Text(line, text)] if label else []
    words = [word for row in rows for word in row]
    are_numbers = [bool(_NUMBER.fullmatch(word)) for word in words]
    if not all(are_numbers) and not _is_damaged(text, label, words, are_numbers, width):
        first = len(words) - are_numbers[::-1].index(False)
        label = " ".join(words[:first])
        is_title = first == len(words) - 1 and numbers_a_title(label)
        if found or is_title or first == len(words) or first > _LONGEST_LABEL or len(rows) > 1:
            return [Text(line, text)] if any(map(str.isalnum, text)) else []
        rows = [words[first:]]
    elif (
        label
        and len(words) == 1
        and numbers_a_title(label)
        and not (is_assigned or meaning_of(label))
    ):
        return [Text(line, text)]
    if label and (len(rows) > 1 or body.count("[") > body.count("]")):
        return [Text(line, text[: found.end()] if found else label), *_rows(line, rows)]
    return [row._replace(label=label, is_assigned=is_assigned) for row in _rows(line, rows)]


def _is_damaged(
    text: str, label: str, words: list[str], are_numbers: list[bool], width: int
) -> bool:
    """Whether this is a row of numbers with a wrong value in it, and not a sentence."""
    count = sum(are_numbers)
    if 2 * count < len(are_numbers) or sizes_mentioned(text[:200]):
        return False
    if label:
        return 2 * count > len(words) or meaning_of(label) not in ("", *SIZES)
    if all(are_numbers[are_numbers.index(True) :]):
        return width > 0 and bool(_PLACEHOLDER.fullmatch(words[0]))
    return 2 * count > len(are_numbers) or (are_numbers[0] and width > 0)


def _words(text: str) -> list[str]:
    if "," in text and _OTHER_SEPARATOR.search(text) and not _COMMA_SEPARATOR.search(text):
        # Beside another separator it is a decimal mark, but 1,234 could be either.
        text = _DECIMAL_COMMA.sub(".", _THOUSANDS.sub("\0", text))
    return text.translate(_MARKS).replace("\0", ",").split()


def _rows(line: int, rows: list[list[str]]) -> Iterator[Row]:
    for words in rows:
        values = np.array([float(word) if _NUMBER.fullmatch(word) else np.nan for word in words])
        if (np.abs(values) < 2**53).all() and (values == values.round()).all():
            values = values.astype(np.int64)
        yield Row(line, values, " ".join(words))
