"""Operators, setters and tools that machines share. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, hookimpl
from hfs_crews.constraint import Crews

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel
    from hfs_tables import BookColumns

__all__ = ["Crews"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Crews]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_crews.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_crews.cpsat import MODEL

    return [MODEL]
