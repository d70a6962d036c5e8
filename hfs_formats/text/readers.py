"""The readers that stand for layouts."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import attrs

from hfs_core import Instance, Reader, Source, plugins
from hfs_formats.text.layout import Layout

_OPTIONS = {
    "instance": "Which shop of a file of several: its number from 1, or its name.",
    "layout": "The layout of text that could be read in several ways, such as flow-shop.",
    "jobs_in": "rows or columns: where a table has its jobs.",
}


@attrs.frozen
class _LayoutReader(Reader):
    layouts: tuple[Layout, ...] = attrs.field(default=(), kw_only=True)


def layout_reader(name: str, layouts: Iterable[Layout], help: str = "") -> Reader:
    """A reader for ``hfs_readers``. Its layouts compete with all others for every text file.

    If they all have one name, ``--format`` chooses them too, as ``--layout`` does.
    """
    own = tuple(layouts)
    return _LayoutReader(
        name,
        lambda source: 0,
        partial(_read, own),
        options=_OPTIONS,
        help=help,
        read_all=partial(_read_all, own),
        layouts=own,
    )


def reader_of_all_layouts(name: str, layouts: Iterable[Layout], help: str) -> Reader:
    """The one reader that claims text, since only a view of all layouts shows a doubt."""
    return attrs.evolve(
        layout_reader(name, layouts, help),
        claim=_claim,
        read=partial(_read, None),
        read_all=partial(_read_all, None),
    )


def installed_layouts() -> tuple[Layout, ...]:
    readers = plugins().readers.values()
    return tuple(x for each in readers if isinstance(each, _LayoutReader) for x in each.layouts)


def _claim(source: Source) -> float:
    # The rest of the package is imported only for a file that may need it.
    if source.data[:64].lstrip().startswith((b"{", b"<", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return 0
    from hfs_formats.text.claim import claim

    return claim(source, installed_layouts())


def _read(own: tuple[Layout, ...] | None, source: Source, **options: Any) -> Instance:
    return _read_all(own, source, every=False, **options)[0]


def _read_all(own: tuple[Layout, ...] | None, source: Source, **options: Any) -> list[Instance]:
    from hfs_formats.text.reading import read_shops

    if own and len({each.name for each in own}) == 1:
        return read_shops(source, own, is_chosen=True, **options)
    return read_shops(source, installed_layouts(), is_chosen=False, **options)
