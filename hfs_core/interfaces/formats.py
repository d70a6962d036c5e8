"""What plugins give for files and testbeds."""

import codecs
import functools
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import attrs

from hfs_core.model.instance import Instance
from hfs_core.model.result import Result
from hfs_core.model.schedule import Timetable

# The UTF-32 marks come first, since UTF-16's little-endian mark is the start of one of them.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


@attrs.frozen(slots=False, repr=False)
class Source:
    """A file that was read whole, and is neither empty nor past the size limit."""

    path: Path
    data: bytes

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @functools.cached_property
    def text(self) -> str | None:
        """The content if it is text in UTF-8, -16 or -32, without a byte-order mark."""
        marked = [name for mark, name in _MARKS if self.data.startswith(mark)][:1]
        if not marked and 0 in self.data[:400]:
            high_first = self.data[:400:2].count(0) > self.data[1:400:2].count(0)
            marked = ["utf-16-be" if high_first else "utf-16-le"]
            if self.data[:400].count(0) * 8 < len(self.data[:400]):
                return None
        try:
            text = self.data.decode(marked[0] if marked else "utf-8")
        except UnicodeDecodeError:
            return None
        return None if _CONTROL.search(text, 0, 4096) else text.lstrip("\ufeff")


@attrs.frozen
class Reader:
    """A file format that holds instances, schedules or both.

    Attributes
    ----------
    claim
        How sure the reader is that a file is its own, from 0 (not) to 100. The highest reads it,
        and no other is tried. The built-in readers claim 50 (benchmark text) and 90 (JSON).
    read
        ``read(source, **options)``. It gets ``machines``, a list or one number, if the user gave
        them and ``options`` names it; the core puts them in place either way.
    read_timetable
        ``read_timetable(source, instance)``, for a schedule file.
    options
        Keyword and help text. ``jobs_in`` is ``--jobs-in`` on the command line, and comes as text.
    read_all
        As ``read``, for all the shops of a file that may hold several.
    instance_text
        For a suffix such as ``".json"``, the function that gives a shop in this format.
    read_parts
        ``read_parts(sources, **options)``, for one shop in several files or in a folder. Its
        errors must name the file at fault.
    is_part
        Whether a file in a folder belongs to the shop, as a plan or a chart does not.

    The core puts the file's name before the message of an `InputError`.
    """

    name: str
    claim: Callable[[Source], float]
    read: Callable[..., Instance] | None = None
    read_timetable: Callable[[Source, Instance], Timetable] | None = None
    options: Mapping[str, str] = attrs.field(factory=dict)
    help: str = ""
    read_all: Callable[..., Iterable[Instance]] | None = attrs.field(default=None, kw_only=True)
    instance_text: Mapping[str, Callable[[Instance], str]] = attrs.field(factory=dict, kw_only=True)
    read_parts: Callable[..., Instance] | None = attrs.field(default=None, kw_only=True)
    is_part: Callable[[Source], bool] | None = attrs.field(default=None, kw_only=True)


def _suffixes(given: str | Iterable[str]) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else given
    return tuple(f".{name.lower().removeprefix('.')}" for name in names)


@attrs.frozen
class Writer:
    """A schedule format. ``write(result, path)`` gets a temporary path with the same suffix."""

    name: str
    suffixes: tuple[str, ...] = attrs.field(converter=_suffixes)
    write: Callable[[Result, Path], None]
    help: str = ""


@attrs.frozen
class InstanceSet:
    """A testbed. ``instances()`` gives the same shops every time, each with a name of its own."""

    name: str
    instances: Callable[[], Iterable[Instance]]
    help: str = ""
