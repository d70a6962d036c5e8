"""The columns Power and Idle power, in an order book."""

from hfs_core.toolkit import Json
from hfs_energy.power import Power
from hfs_tables import BookColumn, BookColumns, OrderBook

_WORK = (
    *("Working power", "Work power", "Running power", "Power draw", "Rated power", "kW"),
    *("Leistung", "Arbeitsleistung", "Puissance", "Potencia"),
)
_IDLE = (
    *("Standby power", "Power idle", "Power when idle", "Idle kW", "Standby"),
    *("Leerlaufleistung", "Leerlauf", "Puissance à vide", "Potencia en vacío"),
)
WORK, IDLE = (
    [BookColumn(table, heading, "number", synonyms) for table in ("Machines", "Stages")]
    for heading, synonyms in (("Power", _WORK), ("Idle power", _IDLE))
)


def _read(book: OrderBook) -> Power:
    book.say("the machines' power")
    return Power(_by_machine(book, WORK, is_needed=True), _by_machine(book, IDLE, is_needed=False))


def _by_machine(book: OrderBook, columns: list[BookColumn], is_needed: bool) -> Json:
    """A machine's own cell wins over that of its stage."""
    of_machines, of_stages = columns
    table: list[list[float]] = [[0] * count for count in book.shop.machines]
    own, shared = book.numbers(of_machines), book.numbers(of_stages)
    for entry, (stage, machine) in enumerate(book.machines):
        value = shared[stage] if own[entry] is None else own[entry]
        if value is None and is_needed and (book.has(of_machines) or book.has(of_stages)):
            place = (of_machines, entry) if book.has(of_machines) else (of_stages, stage)
            name = book.shop.machine_names[stage][machine]
            raise book.error(*place, f"{name} has no power; type 0 if it uses none")
        table[stage][machine] = value or 0
    return table


COLUMNS = BookColumns([*WORK, *IDLE], _read)
