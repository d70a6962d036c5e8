"""What a planner knows each job by, such as its product and its customer."""

from collections.abc import Mapping, Sequence

from hfs_core.errors import InputError

Details = Mapping[str, Mapping[str, str]]


class _Checked(dict[str, Mapping[str, str]]):
    """Each copy of a shop passes its details on, and they need no second check."""


def checked_details(given: object, jobs: Sequence[str]) -> Details | None:
    """``[job][heading]`` as text, with the same headings for every job. None if there are none.

    Other jobs than these are left out, so that a part of a shop keeps its own details.
    """
    if given is None:
        return None
    if isinstance(given, _Checked) and tuple(given) == tuple(jobs):
        return given
    if not isinstance(given, Mapping) or not all(isinstance(r, Mapping) for r in given.values()):
        raise InputError("details must be a dict for each job, such as {'J1': {'Customer': 'Ott'}}")
    by_name = {str(job): row for job, row in given.items()}
    rows = [{_text(k): _text(v) for k, v in by_name.get(job, {}).items()} for job in jobs]
    blank = {heading: "" for row in rows for heading in row}
    return _Checked(zip(jobs, (blank | row for row in rows), strict=True)) if blank else None


def _text(value: object) -> str:
    if type(value) is str and value.isascii():
        return value
    # Half a surrogate pair could not be written to any file.
    return "" if value is None else str(value).encode(errors="replace").decode()
