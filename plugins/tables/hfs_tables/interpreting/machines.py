"""Machine counts, from wherever a file states them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hfs_core import InputError
from hfs_core.limits import MAX_MACHINES
from hfs_tables import vocabulary
from hfs_tables.cells import UNSAVED_FORMULA, Cell, brief, listed
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import Label, heading_of, label_of, plain, word_set, words_of
from hfs_tables.numerals import whole_number
from hfs_tables.options import Options
from hfs_tables.roles import has_word

_NUMBERED = re.compile(r"(.*?[^\W_])(?:[-_ .#]*(?<!\d)\d+|[-_ ][A-Z])")
# As the literature numbers a stage and then its machine: M11, M12, M21.
_TWO_DIGITS = re.compile(r"[Mm]_?[1-9][1-9]")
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
    stems = {name: _without_number(name) or _without_side(name) for name in names}
    stems = {n: stem for n, stem in stems.items() if stem and not _is_only_generic(stem)}
    if all(map(_TWO_DIGITS.fullmatch, names)) and all(f"{n[:-1]}1" in names for n in names):
        stems = {name: name[:-1] for name in names}
    stages = {stems.get(name, name) for name in names}
    return stems if 1 < len(stages) < len(names) else {}


def _without_number(name: str) -> str:
    parts = _NUMBERED.fullmatch(name)
    return _MACHINE_WORD.sub("", parts[1]) if parts else ""


def _without_side(name: str) -> str:
    words = name.split()
    rest = [word for word in words if plain(word) not in word_set(vocabulary.WHICH_ONE)]
    return " ".join(rest) if len(rest) < len(words) else ""


def are_several(groups: dict[str, str]) -> bool:
    """Whether more than one stage would have several machines."""
    return sum(count > 1 for count in Counter(groups.values()).values()) > 1


def take_for_stages(
    groups: dict[str, str], places: list[str], heading: str, is_in_doubt: bool, notes: list[str]
) -> None:
    """Says that numbered places are read as stages, or asks where nothing speaks for that."""
    sizes = Counter(groups.values())
    names = listed((name for name in groups if groups[name] == sizes.most_common(1)[0][0]), 4)
    machines = (
        f'parallel machines of one stage, of which a job needs one (--columns "{heading}=machine")'
    )
    # The machines of a stage stand together, unlike Coat 1, Dry 1, Coat 2.
    runs = [stem for stem, _ in itertools.groupby(groups.get(place, place) for place in places)]
    are_passes = all(has_word(stem, vocabulary.REPEATED) for stem in sizes if sizes[stem] > 1)
    are_numbered = any(_without_number(n) == stem for n, stem in groups.items() if sizes[stem] > 1)
    if is_in_doubt and are_numbered and len(set(runs)) == len(runs) and not are_passes:
        raise InputError(
            f"{names} could be {machines}, or stages that it passes in turn "
            f'(--columns "{heading}=stage"); say which'
        )
    notes.append(f"{names} are read as stages that a job passes in turn, and not as {machines}")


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
