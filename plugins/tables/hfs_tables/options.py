"""The user's answers to what a table leaves open."""

import csv
import functools
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from hfs_core import InputError, Objective
from hfs_tables.book_columns import BookColumn, BookColumns
from hfs_tables.vocabulary import UNITS

Given = str | int | Iterable[str | int] | None
"""An option's value: text from the command line, or also a number or a list from Python."""


def _one_of(flag: str, *choices: str, **synonyms: str) -> Callable[[Given], str | None]:
    def convert(value: Given) -> str | None:
        if value is None:
            return None
        word = str(value).strip().lower()
        if (word := synonyms.get(word, word)) not in choices:
            raise InputError(f"--{flag} takes {' or '.join(choices)}, not {value!r}")
        return word

    return convert


def _text(value: Given) -> str | None:
    return None if value is None else str(value).strip()


def _names(flag: str, value: Given) -> tuple[str, ...] | None:
    if value is None:
        return None
    if isinstance(value, str | int):
        value = next(csv.reader([" ".join(str(value).split())], skipinitialspace=True), [])
    if not (names := tuple(filter(None, (str(name).strip() for name in value)))):
        raise InputError(f"--{flag} takes a list of names, such as Cutting,Painting")
    return names


def _roles(value: Given | Mapping[str, str]) -> dict[str, str]:
    """From ``Saw=stage, Lieferung=due``. A comma ends only a role, so a name may have one."""
    if isinstance(value, Mapping):
        return {str(name).strip(): str(role).strip() for name, role in value.items()}
    text = str(value or "") if isinstance(value, str | int | None) else ",".join(map(str, value))
    found = list(re.finditer(r"(.+?)=([^,;=]+)(?:[,;]|$)", text))
    if "".join(each[0] for each in found).strip() != text.strip():
        raise InputError(
            f"--columns takes names and roles, such as 'Saw=stage, Cost=ignore', not {text!r}"
        )
    return {each[1].strip().strip("\"'"): each[2].strip() for each in found}


def _row_number(value: Given) -> int | None:
    if value is None:
        return None
    if (word := str(value).strip().lower()) == "none":
        return 0
    if not word.isdecimal() or len(word) > 9:
        raise InputError(f"--header takes the number of a row, or none, not {value!r}")
    return int(word)


_JOBS_IN = _one_of("jobs-in", "rows", "columns", row="rows", column="columns", cols="columns")
_DECIMAL = _one_of("decimal", "point", "comma", **{".": "point", "dot": "point", ",": "comma"})
_UNIT = _one_of("unit", "s", "min", "h", "d", **UNITS)
_PER_PIECE = _one_of("per-piece", "yes", "no", true="yes", false="no")
_PRIORITY = _one_of(
    "priority", "1-highest", "1-lowest", **{"1 highest": "1-highest", "1 lowest": "1-lowest"}
)
_DATES = _one_of("dates", "day-first", "month-first", dmy="day-first", mdy="month-first")
_NO_SHIFT = _one_of(
    "no-shift",
    "all-shifts",
    "always-open",
    **{"all shifts": "all-shifts", "always open": "always-open"},
)
_TOTALS = _one_of("totals", "keep", "drop")


@attrs.frozen(kw_only=True)
class Options:
    """The reader's options, checked. A ``header`` of 0 says that there is none.

    ``added`` is what the installed plugins add to an order book.
    """

    sheet: str | None = None
    jobs_in: str | None = None
    stages: tuple[str, ...] | None = None
    job_names: str | None = None
    header: int | None = None
    totals: str | None = None
    decimal: str | None = None
    unit: str | None = None
    encoding: str | None = None
    times: str | None = None
    ignore: tuple[str, ...] | None = None
    columns: Mapping[str, str] = attrs.field(factory=dict)
    per_piece: str | None = None
    priority: str | None = None
    size: str | None = None
    start_date: str | None = None
    dates: str | None = None
    no_shift: str | None = None
    machines: int | Iterable[int] | None = None
    objective: Objective | str | None = None
    added: tuple[BookColumns, ...] = ()

    @property
    def declared(self) -> list[BookColumn]:
        return [column for each in self.added for column in each.columns]

    @classmethod
    def checked(cls, given: dict[str, Any]) -> "Options":
        converters: dict[str, Callable[[Given], Any]] = {
            "sheet": _text,
            "job_names": _text,
            "encoding": _text,
            "jobs_in": _JOBS_IN,
            "stages": functools.partial(_names, "stages"),
            "ignore": functools.partial(_names, "ignore"),
            "columns": _roles,
            "times": _text,
            "size": _text,
            "start_date": _text,
            "per_piece": _PER_PIECE,
            "priority": _PRIORITY,
            "dates": _DATES,
            "no_shift": _NO_SHIFT,
            "header": _row_number,
            "totals": _TOTALS,
            "decimal": _DECIMAL,
            "unit": _UNIT,
        }
        return cls(**{k: converters[k](v) if k in converters else v for k, v in given.items()})
