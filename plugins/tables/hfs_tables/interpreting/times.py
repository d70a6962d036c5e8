"""From cells to exact times in one unit."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from hfs_core import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from hfs_core.toolkit import Ints
from hfs_tables.cells import MERGED, UNSAVED_FORMULA, Cell, ErrorCell, Formatted, brief
from hfs_tables.numerals import SECONDS_IN, Numeral, is_skip, numeral_of
from hfs_tables.options import Options

_ROUNDED_DECIMALS = 4
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_ZERO = Numeral(Decimal(0), Decimal(0))

# A cell, and the unit that its heading states.
Entry = tuple[Cell, str | None]
Place = Callable[[Entry], str]


class Times(NamedTuple):
    """``scale`` ticks make one ``unit``, which is None if the table states none."""

    ticks: Ints
    scale: int
    unit: str | None
    clock: Literal["h:mm", "h:mm:ss"] | None


def read_times(
    entries: list[Entry],
    place_of: Callable[[int], str],
    separator: str,
    options: Options,
    notes: list[str],
) -> Times:
    """The time of every entry. ``place_of(index)`` says where one is, for messages."""

    def place(entry: Entry) -> str:
        return place_of(entries.index(entry))

    # Shops repeat few values, so each is read once.
    numerals = {entry: _numeral(entry, place) for entry in dict.fromkeys(entries)}
    mark = options.decimal or decimal_mark(numerals, place, separator, notes)
    amounts = {entry: numeral.value(mark) for entry, numeral in numerals.items()}
    units = {entry: numerals[entry].unit or entry[1] for entry in amounts if amounts[entry]}
    units = _stated_throughout(units, place, options.unit, notes)
    clock = next((form for form in _CLOCKS if form in units.values()), None)
    if len(set(units.values())) > 1 or clock:
        amounts |= _in_one_unit(amounts, units, clock, notes)
    amounts = _rounded(amounts, entries, place, notes)
    scale = 10 ** max(0, *(-int(each.normalize().as_tuple().exponent) for each in amounts.values()))
    in_ticks = {entry: float(amount * scale) for entry, amount in amounts.items()}
    ticks = np.fromiter(map(in_ticks.__getitem__, entries), np.float64, len(entries))
    if ticks.sum() > MAX_TOTAL_TICKS:
        raise InputError(
            f"the times add up to more than the limit of {MAX_TOTAL_TICKS // scale:,}; "
            "use a larger unit or fewer decimals"
        )
    stated = min(filter(None, units.values()), key=SECONDS_IN.__getitem__, default=options.unit)
    return Times(ticks.astype(np.int64), scale, _UNIT_OF[clock] if clock else stated, clock)


_CLOCKS: tuple[Literal["h:mm:ss"], Literal["h:mm"]] = ("h:mm:ss", "h:mm")
_UNIT_OF = {"h:mm": "min", "h:mm:ss": "s"}


def fault_of(cell: Cell) -> str:
    """Why a cell that should hold a time does not."""
    if cell is None:
        return "the row is too short: it has no cell here. Write 0 or - where a job skips a stage"
    if cell is UNSAVED_FORMULA:
        return (
            "the formula has no saved value; "
            "open the file in a spreadsheet program, recalculate it and save it"
        )
    if cell is MERGED:
        return (
            "the cell is merged with the one on its left, whose number may be for each column or "
            "for all of them together; give each column a cell of its own"
        )
    if isinstance(cell, ErrorCell):
        return f"the cell holds the error {brief(cell)}"
    return f"{brief(cell)!r} is not a number or a duration" if cell else "the cell is empty"


def _numeral(entry: Entry, place: Place) -> Numeral:
    cell = entry[0]
    if cell is not None and is_skip(cell):
        return _ZERO
    if (numeral := numeral_of(cell)) is None:
        raise InputError(f"{place(entry)}: {fault_of(cell)}")
    if numeral.value() < 0:
        raise InputError(f"{place(entry)}: the time {brief(cell)} is negative")
    if max(numeral.value("point"), numeral.value("comma")) > MAX_TOTAL_TICKS:
        raise InputError(f"{place(entry)}: the time {brief(cell)} is too large")
    return numeral


def decimal_mark(
    numerals: dict[Entry, Numeral], place: Place, separator: str, notes: list[str]
) -> str | None:
    """1.234 is read as the table's other numbers suggest."""
    doubtful = next((entry for entry, each in numerals.items() if each.is_ambiguous), None)
    if doubtful is None:
        return None
    point = any(each.comma is None for each in numerals.values())
    comma = any(each.point is None for each in numerals.values())
    if point != comma:
        return "point" if point else "comma"
    text, both = brief(doubtful[0]), numerals[doubtful]
    if separator == "," and not comma and not any("," in str(cell) for cell, _ in numerals):
        notes.append(f"{text} is read as a decimal; if it is {both.comma}, give --decimal comma")
        return "point"
    raise InputError(
        f"{place(doubtful)}: {text} could be {_spelt(both.value('point'))} (--decimal point) or "
        f"{_spelt(both.value('comma'))} (--decimal comma); say which is the decimal mark"
    )


def _spelt(number: Decimal) -> str:
    return f"a little over {int(number)}" if number % 1 else f"{int(number)}"


def _stated_throughout(
    units: dict[Entry, str | None], place: Place, default: str | None, notes: list[str]
) -> dict[Entry, str | None]:
    """Either all times have a unit or none has: 45 beside 1:30 may be minutes or hours."""
    stated = next((entry for entry, unit in units.items() if unit), None)
    bare = next((entry for entry, unit in units.items() if not unit), None)
    if stated and bare and not default and _only_formats_name_one_unit(units):
        default = units[stated]
        notes.append(
            f"the format of {place(stated)} says {UNIT_NAMES[str(default)]}, so the times with no "
            "unit are read as that too; if they are not, give --unit"
        )
    if stated and bare and not default:
        unit = str(units[stated])
        raise InputError(
            f"{place(bare)}: {brief(bare[0])} has no unit, while {brief(stated[0])} at "
            f"{place(stated)} is in {UNIT_NAMES.get(unit, unit)}. "
            "Give --unit min, h or s for the times with none"
        )
    return {entry: unit or default for entry, unit in units.items()}


def _only_formats_name_one_unit(units: dict[Entry, str | None]) -> bool:
    """People often format only some of their cells."""
    stated = {entry: unit for entry, unit in units.items() if unit}
    return len(set(stated.values())) == 1 and all(type(cell) is Formatted for cell, _ in stated)


def _in_one_unit(
    amounts: dict[Entry, Decimal],
    units: dict[Entry, str | None],
    clock: str | None,
    notes: list[str],
) -> dict[Entry, Decimal]:
    named = sorted({str(unit) for unit in units.values()}, key=SECONDS_IN.__getitem__)
    if "d" in named:
        raise InputError(
            "some times are in days and others are not, and a day may be 24 hours or one shift; "
            "give them all in one unit"
        )
    target = _UNIT_OF[clock] if clock else named[0]
    if not clock:
        notes.append(f"the times have different units; the results are in {UNIT_NAMES[target]}")
    return {
        entry: amounts[entry] * SECONDS_IN[str(unit)] / SECONDS_IN[target]
        for entry, unit in units.items()
    }


def _rounded(
    amounts: dict[Entry, Decimal], entries: list[Entry], place: Place, notes: list[str]
) -> dict[Entry, Decimal]:
    """The times as they are, unless a formula such as =100/3 left too many decimals to hold."""
    amounts = {e: Decimal(f"{a:.15g}") if a % 1 else a for e, a in amounts.items()}
    decimals = max(-int(amount.normalize().as_tuple().exponent) for amount in amounts.values())
    if decimals <= _ROUNDED_DECIMALS or (
        decimals <= MAX_DECIMALS
        and sum(amounts[entry] for entry in entries) * 10**decimals <= MAX_TOTAL_TICKS
    ):
        return amounts
    # The shortest time keeps three digits.
    shortest = min((entry for entry in amounts if amounts[entry]), key=amounts.__getitem__)
    kept = min(MAX_DECIMALS, max(_ROUNDED_DECIMALS, 2 - amounts[shortest].adjusted()))
    rounded = {entry: round(amount, kept) for entry, amount in amounts.items()}
    if changed := next((entry for entry in amounts if rounded[entry] != amounts[entry]), None):
        notes.append(
            f"the times are rounded to {kept} decimals, such as {amounts[changed]:f} to "
            f"{rounded[changed].normalize():f} at {place(changed)}"
        )
    return rounded
