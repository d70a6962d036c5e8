"""What a label says about the row or column that it heads."""

import enum
import functools
import re
import unicodedata
from typing import NamedTuple

from hfs_tables import vocabulary
from hfs_tables.cells import Assigned, Cell, meaning_of, text_of


class Label(enum.Enum):
    JOB = enum.auto()
    STAGE = enum.auto()
    JOB_AND_STAGE = enum.auto()  # a corner such as Job/Machine
    ONE_JOB = enum.auto()  # Job 3
    ONE_STAGE = enum.auto()  # Machine 3
    MACHINE = enum.auto()
    MACHINES = enum.auto()
    CAPACITY = enum.auto()
    TIME = enum.auto()
    START = enum.auto()
    END = enum.auto()
    TOTAL = enum.auto()
    LIKE_A_TOTAL = enum.auto()  # Total week 12, but also a product named Total Care
    NUMBER = enum.auto()
    QUANTITY = enum.auto()
    OTHER = enum.auto()
    UNKNOWN = enum.auto()


CORNERS = (Label.JOB, Label.STAGE, Label.JOB_AND_STAGE, Label.MACHINE)

_LONGEST_LABEL = 120
_WORD = re.compile(r"[^\W\d_]+|\d+|[#€$£¥%]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_FIRST_EAST_ASIAN = "\u1100"


def plain(text: str) -> str:
    """The text without case, accents and surplus spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.replace("\u0131", "i")).casefold()
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@functools.cache
def word_set(*lists: str) -> frozenset[str]:
    return frozenset(plain(" ".join(lists)).split())


# Each word stands for its list. Where two lists have a word, the later one counts.
_LIST_OF = {
    word: words
    for words in (
        vocabulary.FILLER,
        vocabulary.NAME,
        vocabulary.NOT_A_STAGE_ALONE,
        vocabulary.NEVER_A_STAGE,
        vocabulary.QUANTITY,
        vocabulary.NUMBER,
        vocabulary.AVERAGE,
        vocabulary.TOTAL,
        vocabulary.END,
        vocabulary.START,
        vocabulary.TIME,
        vocabulary.CAPACITY,
        vocabulary.MACHINES,
        vocabulary.MACHINE,
        vocabulary.STAGE,
        vocabulary.JOB,
    )
    for word in plain(words).split()
}
_ABOUT_ORDERS = (vocabulary.DUE, vocabulary.RELEASE, vocabulary.WEIGHT, vocabulary.SETUP)
_LIST_OF = {
    word: vocabulary.NOT_A_STAGE_ALONE
    for word in plain(" ".join(_ABOUT_ORDERS)).split()
    if word != "set"
} | _LIST_OF
_ALL_LISTS = [v for k, v in vars(vocabulary).items() if k.isupper() and type(v) is str]
_ROLE_WORDS = word_set(*(each for each in _ALL_LISTS if each is not vocabulary.WEEKDAYS))
_LIMITS, _TRADES = word_set(vocabulary.LIMIT), word_set(vocabulary.TRADES)
_UNITS = {plain(word): unit for word, unit in vocabulary.UNITS.items()}
_UNSPACED = sorted(
    (w for w in {*_LIST_OF, *_UNITS, *_ROLE_WORDS} if w >= _FIRST_EAST_ASIAN), key=len
)
_UNSPACED_WORD = re.compile(f"({'|'.join(map(re.escape, reversed(_UNSPACED)))})")
_PER_PIECE = re.compile(
    rf"(?:\s*/\s*|(?:^|[\s_]+|(?<=[(\[])|(?<=[a-z])(?=(?-i:P)))(?:{'|'.join(vocabulary.PER.split())})[\s_]*)"
    rf"(?:{'|'.join(vocabulary.PIECE.split())})(?![^\W\d_])\.?|[\s_]+each\b",
    re.I,
)
_WORD_FOR = {
    plain(phrase): word for word, own in vocabulary.PHRASES.items() for phrase in own.split(",")
}
_PHRASE = re.compile(rf"\b(?:{'|'.join(_WORD_FOR)})\b")
_EMPTY_BRACKETS = re.compile(r"\s*[(\[]\s*[)\]]")


def without_per_piece(text: str) -> str:
    """``Cutting (min)`` for ``Cutting (min/piece)``."""
    shorter, found = _PER_PIECE.subn("", text) if len(text) <= _LONGEST_LABEL else (text, 0)
    # Order/Item is a name, and no time for each item.
    if not found or label_of(shorter) in (Label.JOB, Label.NUMBER):
        return text
    return _EMPTY_BRACKETS.sub("", shorter).strip() or text


def unit_named(word: str) -> str | None:
    return _UNITS.get(plain(word).rstrip("."))


def words_of(cell: Cell) -> list[str]:
    return list(_words_in(text_of(meaning_of(cell))[:_LONGEST_LABEL]))


@functools.lru_cache(maxsize=1 << 12)
def _words_in(label: str) -> list[str]:
    text = _PHRASE.sub(lambda found: _WORD_FOR[found[0]], plain(_CAMEL_HUMP.sub(" ", label)))
    return _WORD.findall(text if text.isascii() else _UNSPACED_WORD.sub(r" \1 ", text))


def is_known_word(word: str) -> bool:
    return word in _LIST_OF or (len(word) > 2 and word in _ROLE_WORDS)


def names_a_trade(cell: Cell) -> bool:
    return not _TRADES.isdisjoint(words_of(cell))


def sounds_like_work(cell: Cell) -> bool:
    work = word_set(vocabulary.TRADES, vocabulary.WORK)
    words = set(words_of(cell)) - word_set(vocabulary.PARTS)
    return any(word in work or (len(word) > 5 and word.endswith("ing")) for word in words)


def names_a_measure(cell: Cell) -> bool:
    """As in Oven temperature, min_gap_hr or parts per hour."""
    words = [word for word in words_of(cell) if not word.isdecimal()]
    has_unit = len(words) > 2 and words[-1] in _UNITS
    if has_unit and (words[0] == "min" or words[-2] in word_set(vocabulary.PER)):
        return True
    nouns = [w for w in words if w in word_set(vocabulary.MEASURE) or w not in _UNITS]
    if not nouns or nouns[-1] not in word_set(vocabulary.MEASURE):
        return len(words) == 2 and words[0] == "min" and _LIST_OF.get(words[1]) is vocabulary.JOB
    is_work = sounds_like_work(" ".join(nouns[:-1] or nouns))
    # A number tells one of a series, as in Level 2, and Std may mean hours.
    is_plain = not words_of(cell)[-1].isdecimal() and nouns[-1] not in _UNITS
    return is_plain and not (is_work and nouns[-1] in word_set(vocabulary.WORKED_ON))


def continues_series(name: Cell, before: Cell) -> bool:
    """J3 after J2 is one more job, whatever its times add up to."""
    stems = [re.sub(r"\d+|\b[A-Z]$", "0", text_of(cell)) for cell in (name, before)]
    return stems[0] == stems[1] != ""


def names_stage_and_machine(cell: Cell) -> bool:
    """As in Stage 1 Machine 2."""
    return {vocabulary.STAGE, vocabulary.MACHINE} <= set(map(_LIST_OF.get, words_of(cell)))


def label_of(cell: Cell) -> Label:
    return _label_of(cell.meaning if type(cell) is Assigned else cell)


@functools.lru_cache(maxsize=1 << 14)
def _label_of(cell: Cell) -> Label:
    words = words_of(without_per_piece(cell) if isinstance(cell, str) else cell)
    lists, marks, strange = set(), 0, False
    for position, word in enumerate(words):
        if word.isdecimal() or (position and word.isascii() and word.isalpha() and len(word) == 1):
            # A letter tells one of a series only at the end, as in Job A, and not in Time (h).
            last = position == len(words) - 1 and not text_of(cell).endswith((")", "]"))
            marks += word.isdecimal() or last
        elif found := _LIST_OF.get(word) or _list_by_ending(word):
            lists.add(found)
        elif word in _UNITS and len(word) > 1:
            lists.add(vocabulary.FILLER if position else vocabulary.TIME)
        elif word != "n" or len(words) == 1:
            strange = True
    if cell == "j":
        return Label.JOB
    if words == ["n"] and "°" in text_of(cell):
        return Label.NUMBER
    if len(words) > 1 and words[0] in _LIMITS and len(words[1]) > 3 and strange:
        return _with_strange_words(lists | {vocabulary.NEVER_A_STAGE}, words)
    if strange:
        return _with_strange_words(lists, words)
    return _one_of_a_series(lists) if marks else _of_known_words(lists)


def _list_by_ending(word: str) -> str | None:
    return next((words for end, words in vocabulary.ENDINGS.items() if word.endswith(end)), None)


def _with_strange_words(lists: set[str], words: list[str]) -> Label:
    if vocabulary.TOTAL in lists:
        return Label.LIKE_A_TOTAL
    if vocabulary.NEVER_A_STAGE in lists:
        return Label.OTHER
    if vocabulary.QUANTITY in lists:
        return Label.QUANTITY
    return Label.NUMBER if _LIST_OF.get(words[-1]) == vocabulary.NUMBER else Label.UNKNOWN


def _one_of_a_series(lists: set[str]) -> Label:
    for words, label in (
        (vocabulary.TOTAL, Label.LIKE_A_TOTAL),
        (vocabulary.NEVER_A_STAGE, Label.OTHER),
        (vocabulary.NOT_A_STAGE_ALONE, Label.OTHER),
        (vocabulary.JOB, Label.ONE_JOB),
        (vocabulary.STAGE, Label.ONE_STAGE),
        (vocabulary.MACHINE, Label.ONE_STAGE),
    ):
        if words in lists:
            return label
    return Label.UNKNOWN


def _of_known_words(lists: set[str]) -> Label:
    def has(*wanted: str) -> bool:
        return not lists.isdisjoint(wanted)

    v = vocabulary
    if has(v.JOB) and has(v.STAGE, v.MACHINE, v.MACHINES) and not has(v.TIME, v.NUMBER):
        return Label.JOB_AND_STAGE
    if has(v.MACHINES) and not has(v.TIME, v.NEVER_A_STAGE):
        return Label.MACHINES
    if has(v.MACHINE, v.STAGE) and has(v.QUANTITY, v.CAPACITY):
        return Label.MACHINES
    for words, label in (
        (v.TOTAL, Label.TOTAL),
        (v.AVERAGE, Label.TOTAL),
        (v.NEVER_A_STAGE, Label.OTHER),
        (v.CAPACITY, Label.CAPACITY),
        (v.QUANTITY, Label.QUANTITY),
        (v.NOT_A_STAGE_ALONE, Label.OTHER),
        (v.START, Label.START),
        (v.END, Label.END),
        (v.TIME, Label.TIME),
        (v.MACHINE, Label.MACHINE),
        (v.STAGE, Label.STAGE),
        (v.JOB, Label.JOB),
        (v.NAME, Label.JOB),
        (v.NUMBER, Label.NUMBER),
    ):
        if has(words):
            return label
    return Label.UNKNOWN


class Heading(NamedTuple):
    """A stage's heading taken apart: ``Cutting (3) [min]``."""

    name: str
    machines: str | None = None
    unit: str | None = None
    per_piece: bool = False


_BRACKETED = re.compile(r"(.*\S)\s*[(\[\uff08]([^()\[\]]{1,40})[)\]\uff09]")
_TRAILING = re.compile(r"(.*?\S)(?:\s*[,/_]\s*|\s+in\s+|\s+|(?=×))([x×] ?\d+|[^\W\d_]{3,}\.?)")
_AFTER_A_MARK = re.compile(r"(.*?\S)(?:\s*[,/]\s*|\s+in\s+)([^\W\d_]+)")
_COUNT = re.compile(r"(?:[x×*]|[mn] ?=)? ?(-?\d+) ?(?:[x×台]|([^\W\d_][^\d]*))?")


def heading_of(cell: Cell) -> Heading:
    return _heading_of(" ".join(text_of(cell).split()))


@functools.lru_cache(maxsize=1 << 12)
def _heading_of(text: str) -> Heading:
    name = without_per_piece(text)
    heading = Heading(name, per_piece=name != text)
    while len(heading.name) <= _LONGEST_LABEL:
        splits = (pattern.fullmatch(heading.name) for pattern in _SUFFIXES)
        shorter = (_with_details(heading, *split.groups()) for split in splits if split)
        if not (found := next(filter(None, shorter), None)):
            break
        heading = found
    return heading


_SUFFIXES = (_BRACKETED, _TRAILING, _AFTER_A_MARK)


def _with_details(heading: Heading, name: str, details: str) -> Heading | None:
    _, machines, unit, per_piece = heading
    for detail in map(str.strip, re.split("[,;]", details)):
        count = _COUNT.fullmatch(detail)
        counts_machines = count and (not count[2] or label_of(count[2]) in _COUNTED)
        if count and counts_machines and machines is None:
            machines = count[1]
        elif unit is None and (named := unit_named(detail.removeprefix("in "))):
            unit = named
        elif detail.lower() not in ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss"):
            return None
    return Heading(name, machines, unit, per_piece)


_COUNTED = (Label.MACHINE, Label.MACHINES, Label.CAPACITY, Label.STAGE)
