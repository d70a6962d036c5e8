"""Parallel lines, and several factories. See docs/plants.md."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, Plan, Reader, hookimpl
from hfs_lines.benchmark import READER
from hfs_lines.constraint import Lines
from hfs_lines.plan import LinesPlan

if TYPE_CHECKING:
    from hfs_cpsat import ConstraintModel
    from hfs_tables import BookColumns

__all__ = ["Lines"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Lines]


@hookimpl
def hfs_plans() -> list[type[Plan]]:
    return [LinesPlan]


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    return [READER]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_lines.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_models() -> list["ConstraintModel"]:
    from hfs_lines.cpsat import MODEL

    return [MODEL]
