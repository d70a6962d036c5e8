"""The columns Capacity and Size, in an order book."""

from hfs_batches.constraint import Batches
from hfs_core.toolkit import Json
from hfs_tables import BookColumn, BookColumns, OrderBook

_CAPACITIES = (
    *("Load capacity", "Batch capacity", "Oven capacity", "Capacity per load", "Max load"),
    *("Kapazität", "Capacité", "Capacidad", "Capacidade", "Capacità", "Capaciteit"),
)
CAPACITY = BookColumn("Stages", "Capacity", "number", _CAPACITIES)
SIZE = BookColumn("Orders", "Size", "number", ("Load size", "Größe", "Tamaño", "Tamanho"))


def _read(book: OrderBook) -> Batches | None:
    shop, capacities = book.shop, book.numbers(CAPACITY)
    ovens = {stage: each for stage, each in enumerate(capacities) if each is not None}
    # With no oven, a Size may be anything, such as S, M or L.
    if not ovens:
        return None
    given = book.numbers(SIZE)
    sizes = [1 if each is None else each for each in given]
    stages: list[Json] = [None] * shop.n_stages
    for stage, capacity in ovens.items():
        for job, size in enumerate(sizes):
            if size > capacity and shop.times[job, stage]:
                reason = (
                    f"no plan keeps to the constraint batches: {shop.jobs[job]} has the size "
                    f"{size}, but a load at {shop.stages[stage]} holds {capacity}. Split the "
                    "order, or raise the Capacity. Leave that empty for one order at a time"
                )
                cell = (CAPACITY, stage) if given[job] is None else (SIZE, job)
                raise book.error(*cell, reason)
        stages[stage] = {"capacity": capacity, "sizes": tuple(sizes)}
    loads = ", ".join(f"{shop.stages[stage]} (up to {each})" for stage, each in ovens.items())
    book.say(f"loads at {loads}" + ", where each order has the size 1" * (not book.has(SIZE)))
    return Batches(stages)


COLUMNS = BookColumns([CAPACITY, SIZE], _read)
