"""What the report is made of."""

from typing import NamedTuple

from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.tables import Table


class Section(NamedTuple):
    """A heading over paragraphs, figures and tables."""

    title: str
    parts: list[str | Picture | Table]
