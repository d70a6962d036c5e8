"""The zip file around an xlsx or ods workbook, unpacked within limits."""

import io
import zipfile

from hfs_core import InputError
from hfs_core.limits import MAX_FILE_BYTES

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MAX_PARTS = 10_000


class Archive:
    """The XML parts of a workbook, by name. Pictures and the like stay packed."""

    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as packed:
            wanted = [
                p for p in packed.infolist() if p.filename.lower().endswith((".xml", ".rels"))
            ]
            if len(wanted) > _MAX_PARTS or sum(p.file_size for p in wanted) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} "
                    "MB; copy the table to a new file, or save it as .csv"
                )
            if any(
                p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in wanted
            ):
                raise ValueError("an unusual compression")
            self._parts = {_key(part.filename): _unpacked(packed, part) for part in wanted}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def __getitem__(self, name: str) -> bytes:
        return self._parts[_key(name)][1]

    def repacked(self, instead: dict[str, bytes]) -> io.BytesIO:
        """A zip file of the checked parts only, for a library that would trust any size."""
        replaced = {_key(name): content for name, content in instead.items()}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as packed:
            for key, (name, content) in self._parts.items():
                packed.writestr(name, replaced.get(key, content))
        file.seek(0)
        return file


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def _unpacked(packed: zipfile.ZipFile, part: zipfile.ZipInfo) -> tuple[str, bytes]:
    with packed.open(part) as file:
        # No more than the declared size is inflated, and a false one fails the checksum.
        content = file.read(part.file_size)
    if b"<!ENTITY" in content:
        raise ValueError("XML entities, which no spreadsheet program writes")
    return part.filename, content
