"""The column Buffer before, in an order book."""

from hfs_buffers.constraint import Buffers
from hfs_core import notice
from hfs_tables import BookColumn, BookColumns, OrderBook

_SYNONYMS = (
    *("Buffer", "Buffer size", "Buffer places", "Buffer capacity", "Input buffer", "Places before"),
    *("Puffer", "Puffer davor", "Pufferplätze", "Stock tampon", "Tampon avant", "Búfer antes"),
)
BEFORE = BookColumn("Stages", "Buffer before", "count", _SYNONYMS, is_limit=True)


def _read(book: OrderBook) -> Buffers | None:
    stages, places = book.shop.stages, book.numbers(BEFORE)
    if places[0] is not None:
        notice(f"a buffer before {stages[0]} has no effect, as it is the first stage")
    pairs = zip(stages[1:], places[1:], strict=True)
    if not (limited := [f"{stage} ({count})" for stage, count in pairs if count is not None]):
        return None
    book.say(f"buffers before {', '.join(limited)}")
    return Buffers([None, *places[1:]])


COLUMNS = BookColumns([BEFORE], _read)
