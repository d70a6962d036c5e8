"""The names of jobs, stages and what plugins give, and values that are labelled with them."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from hfs_core.errors import InputError, notice, unknown_name
from hfs_core.wording import counted

_NAME = re.compile(r"[a-z][a-z0-9_-]*")


class Spelling(str):
    """A name with values, such as ``atc(k=3)``, which the core has written and can read again."""


def valid_name(name: str) -> str:
    """The name in lower case, if a spec can spell it."""
    if isinstance(name, Spelling):
        return name
    if not _NAME.fullmatch(name.lower()):
        raise InputError(f"{name!r} is no valid name: use a letter, then letters, digits or _")
    return name.lower()


def checked_names(given: Iterable[object] | None, count: int, noun: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{noun[0].upper()}{number}" for number in range(1, count + 1))
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"{counted(len(names), f'{noun} name')} for {counted(count, noun)}")
    if not all(name.strip() for name in names):
        blank = [name.strip() for name in names].index("")
        raise InputError(f"{noun} {blank + 1} has an empty name")
    if len(set(names)) < count:
        raise InputError(f"the {noun} name {Counter(names).most_common(1)[0][0]!r} is repeated")
    try:
        "".join(names).encode()
    except UnicodeEncodeError:
        raise InputError(f"a {noun} name is not valid Unicode text") from None
    return names


def labels_of(index: Iterable[Hashable]) -> list[Hashable] | None:
    """The labels of a pandas index, or None if it only counts."""
    return None if type(index).__name__ == "RangeIndex" else list(index)


def in_order_of(
    names: Sequence[str], values: object, what: str, noun: str, default: object = ...
) -> list[object]:
    """One value for each name: from one value for all, a list, or a dict or a Series by label."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values] * len(names)
    if isinstance(values, Mapping):
        labels, listed = list(values), list(values.values())
    else:
        is_series = hasattr(values, "index") and hasattr(values, "iloc")
        labels, listed = (labels_of(values.index) if is_series else None) or [], list(values)  # type: ignore[attr-defined]
    by_label, known = dict(zip(map(str, labels), listed, strict=False)), set(names)
    if not known.isdisjoint(by_label):
        if unknown := [label for label in by_label if label not in known]:
            raise unknown_name(noun, unknown[0], names, f" in the {what}s")
        if default is ... and (missing := [name for name in names if name not in by_label]):
            raise InputError(f"{noun} {missing[0]} has no {what}")
        if len(listed) == len(by_label):
            return [by_label.get(name, default) for name in names]
    if len(listed) != len(names):
        raise InputError(f"{counted(len(listed), what)} for {counted(len(names), noun)}")
    if labels:
        notice(f"the labels of the {what}s name no {noun}, so the {what}s are taken in order")
    return listed
