"""Folders and file names for what is written."""

import re
from collections.abc import Iterable
from pathlib import Path

from hfs_core import InputError

LONGEST_NAME = 60


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{folder} is a file, and the output needs a folder") from None
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    return folder


def file_names(names: Iterable[str]) -> list[str]:
    """Names that stay inside their folder, and distinct where letter case is ignored."""
    taken: dict[str, str] = {}
    for name in names:
        stem = safe = re.sub(r"[^\w.+-]+|^\.", "_", name.rstrip(")") or name)[:LONGEST_NAME]
        repeat = 1
        while safe.casefold() in taken:
            repeat += 1
            safe = f"{stem}-{repeat}"
        taken[safe.casefold()] = safe
    return list(taken.values())
