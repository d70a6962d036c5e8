"""What a layout would take a table for."""

from collections.abc import Callable
from typing import NamedTuple

from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.statement import Statement

GUESS, HINT, SIGN, PROOF, ORDER, LIST = 1, 2, 4, 8, 100, 200
"""The weights of clues. An order is the user's own word. A list of operations is unmistakable."""


class Clue(NamedTuple):
    weight: int
    reason: str


class Proposal(NamedTuple):
    """A layout's reading of one table, with the clues that speak for it.

    ``means`` says it in a few words, and ``jobs`` names the jobs that it would give. The user
    chooses it with ``option``.
    """

    means: str
    jobs: str
    option: str
    clues: list[Clue]
    read: Callable[[KnownMachines, Statement], Routing]

    @property
    def weight(self) -> int:
        return sum(clue.weight for clue in self.clues)
