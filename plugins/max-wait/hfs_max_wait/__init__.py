"""Limits on how long a job may wait. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, hookimpl
from hfs_max_wait.constraint import MaxWait

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel
    from hfs_tables import BookColumns

__all__ = ["MaxWait"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [MaxWait]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_max_wait.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_max_wait.cpsat import MODEL

    return [MODEL]
