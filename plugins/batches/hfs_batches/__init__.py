"""Ovens and washes that take several jobs at once. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_batches.constraint import Batches
from hfs_core import Constraint, hookimpl

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel
    from hfs_tables import BookColumns

__all__ = ["Batches"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Batches]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_batches.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_batches.cpsat import MODEL

    return [MODEL]
