"""The rows of an experiment: each heuristic under its own limit, or under each shared one."""

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

from hfs_bench.heuristics.entrants import Entrant, HeuristicLike
from hfs_bench.storage.plan import NO_LIMIT, Row
from hfs_core import InputError, TimeLimit

LimitLike: TypeAlias = float | str | None
Entry: TypeAlias = HeuristicLike | tuple[HeuristicLike, LimitLike] | None
Limits: TypeAlias = list[str | None]
"""Canonical spellings; None is no limit."""


def limits_of(given: LimitLike | Iterable[LimitLike]) -> Limits:
    several = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return list(dict.fromkeys(map(_canonical, several))) or [None]


def _canonical(limit: Any) -> str | None:
    # As in `solve`, an infinite limit is none.
    if limit in (None, NO_LIMIT) or str(limit).strip().lower() in ("inf", "none"):
        return None
    return str(TimeLimit.parse(limit))


def entries(given: Entry | Iterable[Entry]) -> list[tuple[HeuristicLike | None, Limits]]:
    """Each heuristic with its own limits, from ``"SPEC @ LIMIT"`` or a pair; often with none."""
    several: Any = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    found: list[tuple[HeuristicLike | None, Limits]] = []
    for each in several:
        # An @ inside brackets belongs to a parameter's value.
        if isinstance(each, str) and (match := re.fullmatch(r"([^(@]*|.*\)\s*)@([^@=]*)", each)):
            is_inside = match[2].count("(") != match[2].count(")")
            each = each if is_inside else match.groups()
        if not isinstance(each, tuple | list):
            found.append((each, []))
        elif len(each) == 2:
            found.append((each[0], limits_of(each[1])))
        else:
            raise InputError(f"give a heuristic, or a pair of one and its limit, not {each!r:.80}")
    return found


def rows_of(entered: list[tuple[Entrant, Limits]], shared: Limits) -> dict[str, Row]:
    """By name. A name has its limit only where the limits differ."""
    rows = dict.fromkeys(
        Row(each.name, limit, each.search) for each, own in entered for limit in own or shared
    )
    limits_differ = len({row.limit for row in rows} - {None}) > 1
    unlimited = {row.spec for row in rows if row.limit is None}
    return {
        f"{row.spec} @ {row.limit}"
        if row.limit and (limits_differ or row.spec in unlimited)
        else row.spec: row
        for row in rows
    }
