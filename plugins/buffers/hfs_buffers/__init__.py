"""Little room between the stages. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_buffers.constraint import Buffers
from hfs_core import Constraint, hookimpl

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel
    from hfs_tables import BookColumns

__all__ = ["Buffers"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Buffers]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_buffers.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_buffers.cpsat import MODEL

    return [MODEL]
