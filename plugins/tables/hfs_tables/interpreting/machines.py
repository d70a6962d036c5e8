"""Machine counts, from wherever a file states them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hfs_core import InputError
from hfs_core.limits import MAX_MACHINES
from hfs_tables import vocabulary
from hfs_tables.cells import UNSAVED_FORMULA, Cell, brief, listed
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import Label, heading_of, label_of, plain, words_of
from hfs_tables.numerals import whole_number
from hfs_tables.options import Options
from hfs_tables.roles import has_word

_NUMBERED = re.compile(r"(.*?[^\W_])(?:[-_ .#]*(?<!\d)\d+|[-_ ][A-Z])")
_MACHINE_WORD = re.compile(r"(?<=\d)[-_ ,]*m(?:achine)?$", re.I)


class Count(NamedTuple):
    """What a cell gives as a stage's number of machines, and where it is."""

    cell: Cell
    place: str

    def checked(self, stage: str) -> int:
        if self.cell is UNSAVED_FORMULA:
            raise InputError(f"{self.place}: {fault_of(self.cell)}")
        number = whole_number(self.cell)
        if number is None and (spelt := heading_of(f"stage ({brief(self.cell)})").machines):
            number = int(spelt)
        if number is None or not 1 <= number <= MAX_MACHINES:
            raise InputError(
                f"{self.place}: {stage} has {brief(self.cell)} machines; "
                f"it needs a whole number from 1 to {MAX_MACHINES:,}"
            )
        return number


def machine_counts(
    stages: list[str],
    counts: list[Count | None],
    listed_apart: Mapping[str, Cell],
    options: Options,
    notes: list[str],
) -> int | Iterable[int]:
    """The user's counts; else the table's, then those of a list apart from it, then one."""
    if options.machines is not None:
        return options.machines
    found = [
        count or _from_list(stage, listed_apart)
        for stage, count in zip(stages, counts, strict=True)
    ]
    lacking = [stage for stage, count in zip(stages, found, strict=True) if count is None]
    if len(lacking) == len(stages):
        notes.append(
            "no machine counts were found, so there is one machine a stage; "
            "add a row named Machines, or give --machines"
        )
    elif lacking:
        notes.append(f"one machine is assumed where no count is given: {listed(lacking)}")
    return [count.checked(s) if count else 1 for s, count in zip(stages, found, strict=True)]


def counts_anew(names: list[list[str]]) -> bool:
    """Whether each stage only numbers its machines, so that M1 here is not M1 there."""
    everywhere = set.intersection(*(set(map(plain, own)) for own in names)) if names else set()
    words = [word for name in everywhere for word in words_of(name)]
    return bool(words) and all(w.isdecimal() or len(w) < 3 or _is_generic(w) for w in words)


def machine_groups(names: list[str]) -> dict[str, str]:
    """MIX for MIX-1 and MIX-2. Nothing if no two names have one stem, or if all have."""
    numbered = ((name, _NUMBERED.fullmatch(name)) for name in names)
    stems = {name: _MACHINE_WORD.sub("", parts[1]) for name, parts in numbered if parts}
    stems = {n: stem for n, stem in stems.items() if not _is_only_generic(stem)}
    stages = {stems.get(name, name) for name in names}
    return stems if 1 < len(stages) < len(names) else {}


def are_several(groups: dict[str, str]) -> bool:
    """Whether more than one stage would have several machines."""
    return sum(count > 1 for count in Counter(groups.values()).values()) > 1


def machines_or_stages(groups: dict[str, str], heading: str) -> InputError:
    stem = Counter(groups.values()).most_common(1)[0][0]
    names = listed((name for name in groups if groups[name] == stem), 4)
    return InputError(
        f"{names} could be parallel machines of one stage, of which a job needs one (--columns "
        f'"{heading}=machine"), or stages that it passes in turn (--columns "{heading}=stage"); '
        "say which"
    )


def _is_only_generic(stem: str) -> bool:
    is_short = len(stem) < 3 and stem.isalpha()
    return (
        is_short
        or all(map(_is_generic, words_of(stem)))
        or label_of(stem) in (Label.TIME, Label.JOB)
    )


def _is_generic(word: str) -> bool:
    return has_word(word, f"{vocabulary.MACHINE} {vocabulary.STAGE} {vocabulary.ANY_MACHINE}")


def _from_list(stage: str, counts: Mapping[str, Cell]) -> Count | None:
    name = plain(stage)
    return Count(counts[name], "the list of machines") if name in counts else None
