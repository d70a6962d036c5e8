"""Folders and file names for what is written."""

import re
from collections.abc import Iterable
from pathlib import Path

from hfs_core import InputError

LONGEST_NAME = 60
# Windows takes these for devices, whatever follows a dot. It also drops the dots that end a name.
_RESERVED = re.compile(r"^(con|prn|aux|nul|(?:com|lpt)[0-9¹²³])(?=\.|$)", re.IGNORECASE)


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{folder} is a file, and the output needs a folder") from None
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    return folder


def file_names(names: Iterable[str]) -> list[str]:
    """Names that stay inside their folder on any system, and differ in more than letter case."""
    taken: dict[str, str] = {}
    for name in names:
        stem = re.sub(r"[^\w.+-]+|^\.", "_", name.rstrip(")") or name)[:LONGEST_NAME]
        stem = safe = re.sub(r"\.$", "_", _RESERVED.sub(r"\1_", stem))
        repeat = 1
        while safe.casefold() in taken:
            repeat += 1
            safe = f"{stem}-{repeat}"
        taken[safe.casefold()] = safe
    return list(taken.values())
