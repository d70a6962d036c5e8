"""Names on their way through a spreadsheet program, which takes what it can for something else."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence

from hfs_tables.cells import Cell, Sheet, text_of
from hfs_tables.numerals import numeral_of

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|['\t\r\n]")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:t|ch|il|e|y)?"
# Dates, times, amounts and long numbers do not come back in a form that tells what they were.
_CHANGED_FOR_GOOD = re.compile(
    rf"\d+([-/:.]\d+){{2}}|\d{{1,4}}[-/:]\d{{1,4}}|{_MONTH}[- ]?\d+|\d+[- ]?{_MONTH}"
    r"|\d{12,}|[\d.]+e[+-]?\d+|\(\d+\)|[$€£][\d.,]+|[\d.,]+ ?[%€]",
    re.I,
)


def escaped(names: Sequence[str]) -> dict[str, str]:
    """Each name as it goes into a CSV file: after an apostrophe, if it would not stay itself."""
    alike = Counter(map(_likeness, names))
    return {
        name: f"'{name}"
        if _FORMULA.match(name)
        or _CHANGED_FOR_GOOD.fullmatch(name)
        or (alike[_likeness(name)] > 1 and numeral_of(name))
        else name
        for name in names
    }


def unescaped(text: str, sheet: Sheet) -> str:
    """A name that the shop no longer has, as it was before it went into this file."""
    return text.removeprefix("'") if sheet.separator else text


class Names:
    """Finds the shop's name for what a cell holds, where only one name can be meant."""

    def __init__(self, names: Sequence[str], from_text: bool) -> None:
        as_typed: dict[Cell, str] = {name: name for name in names}
        with_apostrophe: dict[Cell, str] = {f"'{name}": name for name in names}
        self._exact = with_apostrophe | as_typed
        if from_text:
            self._exact |= {cell: name for name, cell in escaped(names).items()}
        self._alike: dict[Hashable, list[str]] = {}
        for name in names:
            self._alike.setdefault(_likeness(name), []).append(name)

    def meant_by(self, cell: Cell) -> list[str]:
        if cell in self._exact:
            return [self._exact[cell]]
        return self._alike.get(_likeness(cell), [text_of(cell).strip()])


def _likeness(cell: Cell) -> Hashable:
    """What 007 and 7 have in common, or Desk and DESK."""
    numeral = numeral_of(cell)
    if numeral and (numeral.unit is None or ":" in numeral.unit):
        return numeral.value(), numeral.unit is None
    return " ".join(unicodedata.normalize("NFKC", text_of(cell)).casefold().split())
