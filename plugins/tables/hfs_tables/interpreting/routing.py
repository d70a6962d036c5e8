"""What a table of times says, before it is joined with the rest of an order book."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs

from hfs_core.toolkit import Ints
from hfs_tables.cells import Cell
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.machines import Count
from hfs_tables.interpreting.times import Times


class KnownMachines(NamedTuple):
    """What other tables say, by plain names: each stage's machine count, each machine's stage."""

    counts: Mapping[str, Cell]
    stage_of: Mapping[str, str]


@attrs.frozen
class Routing:
    """The times of each job or product, at each place: a stage, or one machine of a stage.

    Attributes
    ----------
    ticks, setups
        ``[job, place]``, on the scale of ``times``. A setup is added once, whatever the quantity.
    table, names, spare
        A table with a row for each job, its column of names, and the columns that hold no times.
    owners
        For each place that the table itself shows to be a machine, its stage and its own name.
    """

    jobs: list[str]
    places: list[str]
    times: Times
    ticks: Ints
    setups: Ints | None
    per_piece: list[bool]
    counts: list[Count | None]
    table: Table
    names: int | None
    spare: list[int]
    owners: dict[str, tuple[str, str]] = attrs.field(factory=dict)
