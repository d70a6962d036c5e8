"""From a file's bytes to sheets of cells. The content tells the format, whatever the suffix."""

import contextlib
from collections.abc import Iterator, Sequence

import attrs

from hfs_core import InputError, Source
from hfs_tables.cells import Sheet
from hfs_tables.claim import OLE_MARK, WORKBOOK_SUFFIXES, ZIP_MARK, first_control_byte
from hfs_tables.decoding.delimited import split_if_one_column, split_text
from hfs_tables.decoding.encoding import decode

_RESAVE = "open it in a spreadsheet program and save it as .xlsx or .csv"


def sheets_of(
    source: Source, encoding: str | None = None, names: Sequence[str] = ()
) -> list[Sheet]:
    """The file's sheets; text is one sheet. Of a long one it gives the head: see `Sheet.loaded`.

    ``names`` known to be in the file help to decode it.
    """
    if source.data.startswith((ZIP_MARK, OLE_MARK)):
        with _refusing_damage():
            sheets = _workbook_sheets(source.data)
        return [split_if_one_column(_guarded(sheet)) for sheet in sheets]
    if encoding is None and (at := first_control_byte(source)) is not None:
        if source.suffix in WORKBOOK_SUFFIXES:
            raise InputError("this binary file is not a workbook, or it is damaged")
        line = source.data.count(b"\n", 0, at) + 1
        raise InputError(
            f"a binary file, or damaged text: line {line} has the byte {source.data[at]:#04x}"
        )
    text = decode(source, encoding, names)
    if text.lstrip()[:9].lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise InputError(f"this is a web page or XML, not a workbook; {_RESAVE}")
    return [split_if_one_column(split_text(text))]


def _guarded(sheet: Sheet) -> Sheet:
    def load(rows: int) -> Sheet:
        with _refusing_damage():
            return _guarded(sheet.loaded(rows))

    return attrs.evolve(sheet, load=sheet.load and load)


def _workbook_sheets(data: bytes) -> list[Sheet]:
    # Each format's library is imported only for a file that needs it.
    if data.startswith(OLE_MARK):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("the workbook has a password; save a copy without one")
        from hfs_tables.decoding.xls import xls_sheets

        return xls_sheets(data)
    from hfs_tables.decoding.archive import Archive

    archive = Archive(data)
    if "xl/workbook.xml" in archive:
        from hfs_tables.decoding.xlsx import xlsx_sheets

        return xlsx_sheets(archive)
    if "content.xml" in archive:
        from hfs_tables.decoding.ods import ods_sheets

        return ods_sheets(archive)
    raise InputError(f"this is not an xlsx, xls or ods workbook; {_RESAVE}")


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    """Parsers of binary formats fail in any way at all on a damaged file."""
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        cause = str(error)[:80] or type(error).__name__
        raise InputError(f"the workbook is damaged or cut short ({cause}); {_RESAVE}") from error
