"""The library's exceptions and notices."""

import difflib
import traceback
from collections.abc import Iterable
from pathlib import Path

from hfs_core.version import PACKAGES


class HfsError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(HfsError, ValueError):
    """A file, a name or an argument is wrong."""


class NoPlanError(InputError):
    """An operation found no place that keeps to the shop's constraints."""


class PluginError(HfsError):
    """A plugin raised, or returned something that is not a feasible answer."""


class EvaluatorUnavailable(PluginError):
    """An evaluator cannot run on this machine. Unless the user named it, the next one is used."""


class MissingDependency(PluginError):
    """A plugin lacks a library. ``hfs list`` says so, and so does asking for what it gives."""


def notice(text: str) -> None:
    """Tell the user something that is not an error, as a warning of the ``hfs`` logger."""
    import logging

    logging.getLogger("hfs").warning("%s", text)


def unknown_name(kind: str, name: str, known: Iterable[str], where: str = "") -> InputError:
    """The error for a name that is not among ``known``, with the nearest match."""
    names = sorted(known)
    message = f"unknown {kind} {name!r}{where}."
    swapped = [each for each in names if sorted(each) == sorted(name) and each[:1] == name[:1]]
    if nearest := difflib.get_close_matches(name, swapped or names, n=1):
        return InputError(f"{message} Did you mean {nearest[0]!r}?")
    shown = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return InputError(f"{message} Choose from: {shown}." if names else message)


def describe_failure(error: BaseException) -> str:
    """One line on a plugin's exception, with the last place outside hfs and its libraries."""
    text = f"{type(error).__name__}: {error}"
    ours = [Path(__file__).parents[1] / package for package in PACKAGES]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith("<")
        and not any(map(Path(frame.filename).is_relative_to, ours))
        and not {"numpy", "importlib", "importlib_metadata", "pluggy"}
        & set(Path(frame.filename).parts)
    ]
    return (
        f"{text} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else text
    )
