"""Users' names, made short enough for a bar."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

ELLIPSIS = "…"
_CUT_LENGTHS = (48, 40, 32, 28, 24, 20, 18, 16, 14, *range(12, 0, -1))
_FIRST_IDEOGRAPH = "\u2e80"


def label_choices(names: Sequence[str]) -> list[list[str]]:
    """For each name, itself and then ever shorter forms that no other name could be taken for.

    ``Wardrobe`` gives ``Ward…``, and ``Order 1002`` among other orders gives ``…1002``.
    """
    choices = [[name] for name in names]
    for length in _CUT_LENGTHS:
        heads = Counter(name[:length] for name in names)
        tails = Counter(name[-length:] for name in names)
        for name, labels in zip(names, choices, strict=True):
            # The ellipsis takes about as much room as one character.
            if len(name) <= length + 1:
                continue
            if heads[name[:length]] == 1 and _can_end(name[length - 1], name[length]):
                labels.append(name[:length] + ELLIPSIS)
            elif tails[name[-length:]] == 1 and _can_begin(name[-length - 1], name[-length]):
                labels.append(ELLIPSIS + name[-length:])
    return choices


def add_order_numbers(choices: list[list[str]]) -> None:
    """Among names that differ only in a number at their end, it will do: 1040 for SO-1040."""
    stems = [labels[0].rstrip("0123456789") for labels in choices]
    numbers = [labels[0].removeprefix(stem) for labels, stem in zip(choices, stems, strict=True)]
    with_stem, with_number = Counter(stems), Counter(numbers)
    for labels, stem, number in zip(choices, stems, numbers, strict=True):
        if stem and number and with_number[number] == 1 and with_stem[stem] >= min(len(stems), 2):
            labels[1:] = [number]


def load_labels(choices: Sequence[list[str]]) -> list[str]:
    """For a bar of several jobs: all their names, their shortest forms, and their number."""
    whole, short = [each[0] for each in choices], [each[-1] for each in choices]
    forms = [" + ".join(whole), "+".join(whole), "+".join(short)]
    return list(dict.fromkeys([*forms, f"{len(choices)} jobs", f"×{len(choices)}"]))


def _can_end(kept: str, dropped: str) -> bool:
    """Not after a space, before an accent, or within a number, which would read as another."""
    in_number = kept.isdigit() and dropped.isdigit()
    return not (kept.isspace() or in_number or unicodedata.category(dropped).startswith("M"))


def _can_begin(dropped: str, kept: str) -> bool:
    """Only with a whole word or number, or within a script that has no spaces."""
    if kept.isdigit():
        return not dropped.isdigit()
    new_word = unicodedata.category(dropped)[0] in "PSZ"
    return kept.isalpha() and (new_word or kept >= _FIRST_IDEOGRAPH)
