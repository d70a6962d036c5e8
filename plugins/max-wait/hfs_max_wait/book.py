"""The columns Max wait after, in an order book."""

import attrs

from hfs_core import notice
from hfs_core.toolkit import Json
from hfs_max_wait.constraint import MaxWait
from hfs_tables import BookColumn, BookColumns, OrderBook

_SYNONYMS = (
    *(
        f"{most} {wait}{time}{after}"
        for most in ("Max", "Maximum", "Longest")
        for wait in ("wait", "waiting", "hold", "queue")
        for time in ("", " time")
        for after in ("", " after")
    ),
    *("Wait limit", "Waiting limit", "Wait limit after", "Waiting limit after"),
    *("Max Wartezeit", "Maximale Wartezeit", "Max Wartezeit danach", "Max Liegezeit"),
    *("Attente max", "Attente maximale", "Espera máxima", "Attesa massima", "Max wachttijd"),
)
OF_STAGE = BookColumn("Stages", "Max wait after", "duration", _SYNONYMS, is_limit=True)
OF_ORDER = attrs.evolve(OF_STAGE, table="Orders", per_stage=True)


def _read(book: OrderBook) -> MaxWait | None:
    """The most exact cell counts: the order's for this stage, the order's, or the stage's."""
    shop, of_stages, of_orders = book.shop, book.numbers(OF_STAGE), book.numbers(OF_ORDER)
    after: list[Json] = []
    for stage, name in enumerate(shop.stages):
        limits = []
        for job, own in enumerate(book.numbers(OF_ORDER, stage)):
            cells = [
                (own, OF_ORDER, job, stage),
                (of_orders[job], OF_ORDER, job, None),
                (of_stages[stage], OF_STAGE, stage, None),
            ]
            limit, column, entry, at = next((c for c in cells if c[0] is not None), cells[0])
            lag = shop.lags.item(job, stage)
            if limit is not None and lag and limit < lag / shop.ticks_per_unit:
                reason = (
                    f"no plan keeps to the constraint max_wait: {shop.jobs[job]} must wait "
                    f"{shop.format_ticks(lag)} after {name}. Allow at least that"
                )
                raise book.error(column, entry, reason, at)
            limits.append(limit)
        after.append(limits[0] if len(set(limits)) == 1 else tuple(limits))
    if of_stages[-1] is not None:
        notice(f"a waiting limit after {shop.stages[-1]} has no effect, as it is the last stage")
    limited = [
        name for name, each in zip(shop.stages[:-1], after, strict=False) if each is not None
    ]
    if not limited:
        return None
    book.say(f"waiting limits after {', '.join(limited)}")
    return MaxWait([*after[:-1], None])


COLUMNS = BookColumns([OF_STAGE, OF_ORDER], _read)
