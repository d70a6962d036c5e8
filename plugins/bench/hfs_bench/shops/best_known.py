"""Reading a table of best-known bounds on the cost: ``instance, lower_bound, upper_bound``."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from hfs_bench.shops.constraints import names_of
from hfs_bench.storage.packing import plain
from hfs_bench.storage.plan import Bounds
from hfs_core import Costing, InputError, Instance, ObjectiveKind, Source, notice
from hfs_core.limits import MAX_FILE_BYTES

_COLUMNS = ("instance", "lowerbound", "upperbound", "constraints")
_BLANK = ("", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none")
_GROUPED = re.compile(r"[1-9]\d{0,2}([ ,.'’])\d{3}(\1\d{3})*")
_PLAIN = re.compile(r"\+?\d{1,18}([.,]\d+)?(e\+?\d\d?)?")


def read_best_known(
    path: Path, shops: Sequence[Instance], added: Mapping[str, str] | None = None
) -> dict[str, Bounds]:
    """The bounds of those shops that the file lists, by their names.

    Constraints that were ``added`` make another shop of the same name, so its row must state them.
    """
    try:
        bounds = _match(_text(path), shops, added or {})
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from error
    if lacking := [shop.name for shop in shops if shop.name not in bounds]:
        notice(
            f"{path.name} has no upper bound for {len(lacking)} of the instances, such as "
            f"{lacking[0]}; there the best one found stands in"
        )
    return bounds


def _text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    text = Source(path, data).text
    if text is None and b"\0" in data:
        raise InputError("this is not a text file; save it as CSV")
    # Under a wrong code page a name matches no shop, which is reported.
    text = data.decode("cp1252", errors="replace") if text is None else text
    return unicodedata.normalize("NFKC", text).rstrip("\x1a")


def _match(text: str, shops: Sequence[Instance], added: Mapping[str, str]) -> dict[str, Bounds]:
    named: dict[str, list[Instance]] = {}
    for shop in shops:
        named.setdefault(_key(shop.name), []).append(shop)
    found: dict[str, Bounds] = {}
    for line, name, lower, upper, stated in _rows(text):
        matches = named.get(_key(name)) or named.get(_key(re.sub(r"\.[a-zA-Z]+$", "", name)), [])
        for shop in [each for each in matches if each.name == name] or matches:
            needed = added.get(shop.name, "")
            # Where nothing was added, a row may also name the constraints of the shop's file.
            if _specs(stated) not in (_specs(needed), _specs(needed or names_of(shop))):
                continue
            try:
                bounds = _bounds(shop, lower, upper)
                if bounds and found.setdefault(shop.name, bounds) != bounds:
                    raise InputError("it is listed twice, with different bounds")
            except InputError as error:
                raise InputError(f"line {line}, {name}: {error}") from None
    if not found:
        message = f"it has an upper bound for none of the instances, such as {shops[0].name}"
        if needed := added.get(shops[0].name, ""):
            message += (
                ", with the constraints that were added. If the bounds hold with them, say so in "
                f"a column named constraints: {needed}"
            )
        raise InputError(message)
    return found


def _specs(text: str) -> set[str]:
    return set(re.sub(r"\s", "", _key(text)).split("+")) - {*_BLANK}


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _rows(text: str) -> Iterator[tuple[int, str, str, str, str]]:
    """The line number and the four cells of each row below the header."""
    for delimiter in ",;\t| ":
        reader = csv.reader(io.StringIO(text, None), delimiter=delimiter, skipinitialspace=True)
        for row in reader:
            header = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
            if "instance" in header and "upperbound" in header:
                break
        else:
            continue
        if any(header.count(column) > 1 for column in _COLUMNS):
            raise InputError(f"line {reader.line_num}: the header names a column twice")
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells[len(header) :]):
                raise InputError(f"line {reader.line_num} has more cells than the header")
            by_column = dict(zip(header, cells, strict=False))
            name, lower, upper, stated = (by_column.get(column, "") for column in _COLUMNS)
            yield reader.line_num, name, lower, upper, stated
        return
    raise InputError("no header found; the first row must be instance,lower_bound,upper_bound")


def _bounds(shop: Instance, lower_text: str, upper_text: str) -> Bounds | None:
    costing = Costing(plain(shop))
    lower, upper = _number(lower_text, costing), _number(upper_text, costing)
    if upper is None:
        return None
    if lower is not None and lower > upper:
        raise InputError(f"the lower bound {lower_text} is above the upper bound {upper_text}")
    if upper < (floor := _floor(costing)):
        raise InputError(
            f"no schedule of this shop has a {shop.objective.name} below {floor}, so the upper "
            f"bound {upper_text} belongs to another shop, objective or unit"
        )
    return Bounds(lower, upper)


def _floor(costing: Costing) -> float:
    return -math.inf if costing.bound is None else costing.to_units(costing.bound)


def _number(text: str, costing: Costing) -> float | None:
    if text.lower() in _BLANK:
        return None
    negative = costing.kind == ObjectiveKind.PYTHON and text[0] in "-−"
    digits, sign = (text[1:], -1) if negative else (text, 1)
    if (grouped := _GROUPED.fullmatch(digits)) and _in_thousands(grouped, costing):
        return sign * float(digits.replace(grouped[1], ""))
    if not _PLAIN.fullmatch(digits.lower()):
        what = "makespan" if costing.kind == ObjectiveKind.MAKESPAN else "cost"
        raise InputError(f"{text[:40]!r} is not a {what}; write a plain number such as 1234")
    return sign * float(digits.replace(",", "."))


def _in_thousands(grouped: re.Match[str], costing: Costing) -> bool:
    """Whether 1.234 is 1234."""
    text, mark, floor = grouped[0], grouped[1], _floor(costing)
    if grouped[2] or mark not in ".,":
        return True
    whole = float(text.replace(mark, ""))
    if costing.kind == ObjectiveKind.MAKESPAN and floor > 0:
        # A makespan is never far above its bound.
        return abs(whole / floor - 1) < 9
    always_whole = costing.kind != ObjectiveKind.PYTHON and costing.scale == 1
    if whole / 1000 < floor or (always_whole and whole % 1000):
        return True
    raise InputError(f"{text} has two readings; write {whole:.0f} or {text}0")
