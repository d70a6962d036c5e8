"""The column Line, in an order book."""

import numpy as np

from hfs_lines.constraint import Lines
from hfs_tables import BookColumn, BookColumns, OrderBook

_SYNONYMS = (
    *("Production line", "Line name", "Line no", "Line number"),
    *("Linie", "Ligne", "Línea", "Linha", "Lijn"),
)
LINE = BookColumn("Machines", "Line", "text", _SYNONYMS)
_SHARED = {"", "*", "all", "any", "both", "none", "shared"}


def _read(book: OrderBook) -> Lines | None:
    shop = book.shop
    names = [None if (each or "").lower() in _SHARED else each for each in book.texts(LINE)]
    lines = [each for each in dict.fromkeys(names) if each]
    if len(lines) < 2:
        return None
    of: list[list[str | None]] = [[] for _ in shop.stages]
    for (stage, _), name in zip(book.machines, names, strict=True):
        of[stage].append(name)
    # A misspelt name makes a line of one machine, which would stand idle with no word said.
    for line in sorted(lines, key=names.count):
        gaps = [stage for stage, row in enumerate(of) if line not in row and None not in row]
        if np.all(shop.times[:, gaps].any(axis=1)):
            reason = (
                f"no order fits the line {line}, which has no machine at "
                f"{', '.join(shop.stages[stage] for stage in gaps)}. Check the name, leave the "
                "cell empty for a machine that all lines share, or see --ignore"
            )
            raise book.error(LINE, names.index(line), reason)
    book.say(f"lines {', '.join(lines)}")
    return Lines(of)


COLUMNS = BookColumns([LINE], _read)
