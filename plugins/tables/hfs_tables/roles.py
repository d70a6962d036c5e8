"""What a column of an order book holds, going by its heading."""

import enum
import functools
import re

from hfs_tables import vocabulary
from hfs_tables.cells import Cell, meaning_of
from hfs_tables.labels import (
    Label,
    heading_of,
    label_of,
    plain,
    unit_named,
    without_per_piece,
    word_set,
    words_of,
)


class Role(enum.Enum):
    """Where a heading has the words of several, the first of them here counts."""

    ACTUAL_START = "actual start"
    ACTUAL_END = "actual end"
    EXPECTED_END = "expected end"
    DUE_FROM = "earliest delivery"
    EARLY_WEIGHT = "early weight"
    DUE = vocabulary.DUE
    RELEASE = vocabulary.RELEASE
    DELIVERY = vocabulary.DELIVERY
    READY = vocabulary.READY
    WEIGHT = vocabulary.WEIGHT
    PRIORITY = vocabulary.PRIORITY
    UNBROKEN = vocabulary.UNBROKEN
    SPEED = vocabulary.SPEED
    SETUP = vocabulary.SETUP
    WAIT = vocabulary.WAIT
    FROM = vocabulary.START
    TO = vocabulary.END
    DOWNTIME = vocabulary.DOWNTIME
    MACHINES = vocabulary.MACHINES
    QUANTITY = vocabulary.QUANTITY
    OBJECTIVE = vocabulary.OBJECTIVE
    UNIT = vocabulary.UNIT
    DATE = vocabulary.DATE
    DAYS = vocabulary.DAYS
    SHIFT = vocabulary.SHIFT
    TIME = vocabulary.TIME
    MACHINE = vocabulary.MACHINE
    STAGE = vocabulary.STAGE
    PRODUCT = vocabulary.PRODUCT
    ORDER = vocabulary.ORDER
    SETTING = vocabulary.SETTING

    @property
    def word(self) -> str:
        """As ``--columns`` takes it."""
        others = {"DELIVERY": "due", "READY": "release", "DUE_FROM": "earliest delivery"}
        return others.get(self.name, self.name.lower().replace("_", " "))


# A role of two words, such as Actual end, needs a word from each of two lists.
_PAIRS = [
    (role, word_set(first), word_set(*second))
    for role, first, *second in (
        (Role.ACTUAL_START, vocabulary.ACTUAL, vocabulary.START),
        (Role.ACTUAL_END, vocabulary.ACTUAL, vocabulary.END),
        (Role.EXPECTED_END, vocabulary.EXPECTED, vocabulary.END),
        (Role.EARLY_WEIGHT, vocabulary.EARLY, vocabulary.WEIGHT, "penalty cost"),
        (Role.DUE_FROM, vocabulary.EARLY, vocabulary.DUE, vocabulary.DELIVERED),
        (Role.DUE_FROM, "from", "due deliver delivery"),
        (Role.DUE_FROM, "not", "before"),
    )
]
_WORDS = {role: word_set(role.value) for role in Role}
_WORDS |= {role: frozenset() for role, _, _ in _PAIRS}
_NEUTRAL = word_set(
    vocabulary.NEUTRAL, vocabulary.FILLER, vocabulary.NAME, vocabulary.NUMBER, *vocabulary.UNITS
)
_KNOWN = _NEUTRAL.union(*_WORDS.values())
_OPENERS = {Role.FROM: word_set(vocabulary.FROM), Role.TO: word_set(vocabulary.TO)}
# As the literature writes them: r_j, dd, w.
_NOTATION = re.compile(r"([rdw])(?:d|_?[ij])?")
_NOTED = {"r": Role.RELEASE, "d": Role.DUE, "w": Role.WEIGHT}
_SIZES = (["batch", "size"], ["lot", "size"], ["order", "size"])


def role_of(cell: Cell) -> Role | None:
    return _role_of(meaning_of(cell))


@functools.lru_cache(maxsize=1 << 12)
def _role_of(cell: Cell) -> Role | None:
    if not isinstance(cell, str) or not (words := _words(cell)):
        return None
    if noted := _NOTATION.fullmatch(plain(cell)):
        return _NOTED[noted[1]]
    for role, first, second in _PAIRS:
        if first & {*words} and second & {*words} and {*words} <= _KNOWN | first | second:
            # Start not before is a release.
            is_a_start = role is Role.DUE_FROM and _WORDS[Role.FROM] & {*words}
            return Role.RELEASE if is_a_start else role
    found = [role for role in Role if not _WORDS[role].isdisjoint(words)]
    if Role.DUE not in found and Role.RELEASE not in found:
        for role, openers in _OPENERS.items():
            if words[0] in openers or words == ["a"]:
                return Role.TO if words == ["a"] else role
    if words in _SIZES or label_of(cell) is Label.MACHINES:
        return Role.QUANTITY if words in _SIZES else Role.MACHINES
    if not _KNOWN.issuperset(words):
        # Truck arrival time is a release, but Mould release time is a stage.
        is_a_time = Role.TIME in found or Role.DATE in found or unit_named(words[-1])
        arrives = is_a_time and any(word.startswith("arriv") for word in words)
        return (
            Role.RELEASE if arrives and not has_word(cell, vocabulary.MEASURE + " inter") else None
        )
    if found[:1] == [Role.DELIVERY] and Role.DATE in found:
        return Role.DUE
    if found[:1] == [Role.READY] and {Role.DATE, Role.TIME, Role.FROM} & {*found}:
        return Role.RELEASE
    if not found and any(map(unit_named, words)):
        return Role.TIME
    return next(iter(found), None)


def _words(text: str) -> list[str]:
    """Joined words such as Auftragsnummer come apart, and so does a German s between them."""
    words = []
    for word in words_of(without_per_piece(text)):
        ending = next((end for end in vocabulary.JOINED if word.endswith(end)), "")
        stem = word.removesuffix(ending)
        stem = stem if stem in _KNOWN else stem.removesuffix("s")
        words += [stem, ending] if word not in _KNOWN and ending and stem in _KNOWN else [word]
    return words


def mentions(cell: Cell, role: Role) -> bool:
    """Whether one of the heading's words has the role, whatever the others are."""
    return not _WORDS[role].isdisjoint(words_of(cell))


def has_word(cell: Cell, words: str) -> bool:
    """Whether the cell has a word from this list of the vocabulary."""
    return not word_set(words).isdisjoint(words_of(cell))


def other_words(cell: Cell, *roles: Role) -> list[str]:
    """The heading without the words of these roles, and without units and filler."""
    passed = _NEUTRAL.union(*(_WORDS[role] for role in roles))
    return [word for word in words_of(cell) if word not in passed or len(word) == 1]


def unit_of(heading: Cell) -> str | None:
    """As in ``Wait (min)``, ``Minutes`` or ``due_h``."""
    words = words_of(without_per_piece(str(heading or "")))
    alone = len(words) == 1 and len(words[0]) == 1
    return heading_of(heading).unit or (unit_named(words[-1]) if words and not alone else None)
