"""Instances and schedules as versioned JSON."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs

from hfs_core import (
    InputError,
    Instance,
    Operation,
    Reader,
    Report,
    Reports,
    Result,
    Schedule,
    Source,
    Timetable,
    Writer,
    hookimpl,
    notice,
)
from hfs_core.errors import unknown_name
from hfs_core.limits import MAX_DECIMALS, NO_DUE
from hfs_core.loading.registry import make_constraint, make_variant
from hfs_core.model.addition import Addition
from hfs_core.model.constraint import saved_form
from hfs_core.model.dates import as_start
from hfs_core.toolkit import Json

FORMAT_VERSION = 1
"""Of a file that holds nothing new, so that older releases read it."""
NEWEST_VERSION = 3
_KEYS_OF_1 = ("format_version", "name", "jobs", "stages", "machines", "clock", "times")
_KEYS_OF_2 = ("release", "due", "weights", "objective", "start", "variant")
_KEYS_OF_3 = ("constraints", "due_from", "early_weights", "details", "progress")
_TOLD = "actual_start", "actual_end", "expected_end"
_NUMBER, _TIME = (int, float), (int, float, str)
_TYPE_NAMES = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    _NUMBER: "a number",
    _TIME: "a number or text",
    bool: "true or false",
}


def instance_text(instance: Instance) -> str:
    times = [[instance.to_units(time) for time in row] for row in instance.times.tolist()]
    more = _further_data(instance, saved_form)
    if instance.details:
        more["details"] = instance.details
    if reports := Reports.of(instance):
        more["progress"] = [_report_data(each) for each in reports]
    head = {"format_version": _lowest_version(more, instance), **_shop(instance)}
    return _text(head | more, "times", times)


def _report_data(report: Report) -> dict[str, Json]:
    given = {key: value for key, value in report._asdict().items() if value is not None}
    return {key: v if isinstance(v, int | float) else str(v) for key, v in given.items()}


def result_text(result: Result, further: dict[str, Json] | None = None) -> str:
    shop = result.instance
    more = _further_data(shop, lambda addition: addition.name)
    head = {"format_version": _lowest_version(more, shop), **result_summary(result)}
    head |= further or {}
    head |= {"sequence": result.sequence, **_shop(shop)}
    if shop.start:
        head["start"] = more["start"]
    if shop.has_due:
        head["late_jobs"] = result.schedule.late_jobs()
    head |= {key: more[key] for key in ("variant", "constraints") if key in more}
    if shop.additions:
        head["machine_names"] = shop.machine_names
        head["spans"] = [
            {"kind": span.kind, "job": shop.jobs[span.job], "stage": shop.stages[span.stage]}
            | {"machine": int(span.machine) + 1}
            | {"start": shop.to_units(span.start), "end": shop.to_units(span.end)}
            for span in result.schedule.spans()
        ]
    plan = result.schedule.timetable()
    families = {name: own for s, name in enumerate(shop.stages) if (own := shop.families(s))}
    left_with = [[*machine, family] for machine, family in plan.left_with.items()]
    optional = {"details": shop.details, "families": families, "left_with": left_with}
    head |= {key: value for key, value in optional.items() if value}
    head |= {"due": more["due"]} if shop.has_due else {}
    if any(each.overrides("closed") for each in shop.all_constraints):
        head["open_time"] = plan.open_time
    rows = [each._asdict() for each in plan.operations]
    if plan.now is not None:
        head["now"] = plan.now
        _add_progress(rows, plan, result.schedule)
    return _text(head | {"sum_of_ends": _sum_of_ends(plan.operations)}, "operations", rows)


def _sum_of_ends(operations: Sequence[Operation]) -> float:
    """It shows whether a person has changed one."""
    return round(math.fsum(each.end for each in operations), MAX_DECIMALS)


def _add_progress(rows: list[dict[str, Json]], plan: Timetable, schedule: Schedule) -> None:
    shop, cells = (
        schedule.instance,
        {each[:2]: row for each, row in zip(plan.operations, rows, strict=True)},
    )
    for job, statuses in zip(shop.jobs, schedule.status.tolist(), strict=True):
        for stage, status in zip(shop.stages, statuses, strict=True):
            cells.get((job, stage), {})["status"] = status
    for word in "overdue", "pinned":
        for cell in plan.marked[word]:
            cells[cell][word] = True
    for report in plan.progress:
        told = zip(_TOLD, report[2:5], strict=True)
        cells[report[:2]].update({key: time for key, time in told if time is not None})  # type: ignore[misc]


def result_summary(result: Result) -> dict[str, Any]:
    keys = "heuristic evaluator seed objective cost makespan lower_bound optimal cut_short seconds"
    return {key: getattr(result, key) for key in (*keys.split(), "costs")}


def _lowest_version(keys: Collection[str], shop: Instance | None = None) -> int:
    is_new = set(_KEYS_OF_3).intersection(keys) or (shop and shop.objective.sees_whole_plan)
    return 3 if is_new else 2 if keys else FORMAT_VERSION


def _shop(instance: Instance) -> dict[str, Any]:
    return {key: getattr(instance, key) for key in ("name", "jobs", "stages", "machines", "clock")}


def _further_data(shop: Instance, form: Callable[[Addition], Json]) -> dict[str, Any]:
    """The keys of the later format versions that the shop needs, with additions in this form."""
    found: dict[str, Any] = {}
    if shop.release.any():
        found["release"] = list(map(shop.to_units, shop.release))
    if shop.has_due:
        found["due"] = [None if each == NO_DUE else shop.to_units(each) for each in shop.due]
    if (is_window := shop.due_from != shop.due).any():
        starts = zip(shop.due_from, is_window, strict=True)
        found["due_from"] = [shop.to_units(each) if own else None for each, own in starts]
    if (shop.early_weights != 1).any():
        found["early_weights"] = shop.early_weights.tolist()
    if (shop.weights != 1).any():
        found["weights"] = shop.weights.tolist()
    if "objectives" in shop.features:
        found["objective"] = shop.objective.name
    if shop.start:
        found["start"] = shop.start.isoformat().removesuffix(":00")
    if shop.variant:
        found["variant"] = form(shop.variant)
    if rules := [each for each in shop.constraints if not isinstance(each, Reports)]:
        found["constraints"] = list(map(form, rules))
    return found


def _text(head: dict[str, Any], key: str, rows: list[Any]) -> str:
    """One line for each key and each row, so that a person can read and compare the files."""
    encode = json.JSONEncoder().encode
    lines = [f" {encode(name)}: {encode(value)}," for name, value in head.items()]
    body = ",\n".join(f"  {encode(row)}" for row in rows)
    return "\n".join(["{", *lines, f' "{key}": [', body, " ]", "}", ""])


def _claim(source: Source) -> float:
    looks_like_json = (
        (source.text or "").lstrip()[:200].replace(" ", "").startswith(('{"', "{\n", "{\r"))
    )
    return 90 if looks_like_json or source.suffix == ".json" else 0


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f'the key "{repeated}" is given twice')
    return found


def _document(source: Source) -> dict[str, Any]:
    if source.text is None:
        raise InputError("a JSON file must be text in UTF-8, and this is not")
    try:
        document = json.loads(source.text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})"
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply, or holds a number too long") from None
    if not isinstance(document, dict):
        raise InputError("the JSON must be an object, {...}")
    version = _field(document, "format_version", int, FORMAT_VERSION)
    if not FORMAT_VERSION <= version <= NEWEST_VERSION:
        raise InputError(
            f"it has format version {version}, and this hfs reads versions 1 to {NEWEST_VERSION}; "
            "upgrade hfs if the file comes from a newer one"
        )
    return document


def _field(holder: Any, key: str, kind: Any, default: Any = ..., where: str = "") -> Any:
    value = holder.get(key) if isinstance(holder, dict) else None
    if value is None:
        if default is ...:
            raise InputError(f'{where}"{key}" is missing')
        return default
    if kind is int and isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, bool) != (kind is bool) or not isinstance(value, kind):
        raise InputError(f'{where}"{key}" must be {_TYPE_NAMES[kind]}, not {str(value)[:40]!r}')
    return value


def _names(document: dict[str, Any], key: str) -> list[Any] | None:
    names: list[Any] | None = _field(document, key, list, None)
    if any(not isinstance(name, str | int) for name in names or []):
        raise InputError(f'"{key}" must be a list of names')
    return names


def _has_timed_operations(document: dict[str, Any]) -> bool:
    """Other programs' shops have a list of operations too, but with no starts."""
    operations = document.get("operations")
    return isinstance(operations, list) and all(
        isinstance(each, dict) and {"job", "start"} <= each.keys() for each in operations[:1]
    )


def _read(source: Source, machines: Any = None, objective: Any = None) -> Instance:
    document = _document(source)
    if "times" not in document and _has_timed_operations(document):
        raise InputError("this is a schedule, not a shop; give the file that it was made from")
    if document.get("times") is None:
        raise InputError(
            '"times" is missing. A shop is {"times": [[4, 3], [2, 6]], "machines": [2, 1]}, with a '
            f"row of times for each job. It has: {', '.join(list(document)[:12]) or 'no key'}"
        )
    times = _field(document, "times", list)
    if machines is None and (machines := document.get("machines")) is None:
        raise InputError('"machines" is missing; add it, or give --machines')
    shop = Instance(
        times,
        machines,
        jobs=_names(document, "jobs"),
        stages=_names(document, "stages"),
        name=_field(document, "name", str, "") or source.path.stem,
        clock=_field(document, "clock", str, None),
        objective=objective,
    )
    version, unused = document.get("format_version"), sorted(set(document) - set(_KEYS_OF_1))
    later: tuple[str, ...] = _KEYS_OF_2 + _KEYS_OF_3
    if version == 2 and (new := set(_KEYS_OF_3).intersection(unused)):
        raise InputError(f'the key "{min(new)}" needs "format_version": 3')
    # A file with no version may have used such a word for something else, before it had a meaning.
    if version is None:
        is_named = _is_list_of_named(document.get("constraints"))
        old = ["details", "progress"][: 2 - _are_reports(document.get("progress"))]
        old += ["constraints"] * (not is_named)
        later = tuple(key for key in later if key not in old)
        document = document | dict.fromkeys(old)
    unknown = [key for key in unused if key not in later]
    if version not in (None, FORMAT_VERSION) and unknown:
        raise unknown_name("key", unknown[0], _KEYS_OF_1 + later)
    if version != FORMAT_VERSION and unused != unknown:
        try:
            shop, unused = _with_further_data(shop, document, objective), unknown
        except InputError as error:
            # A file with no version was read before these keys had a meaning, and still is.
            if version or isinstance(document.get("variant"), dict) or document["constraints"]:
                raise
            notice(str(error))
    if unused:
        advice = f'; "format_version": {_lowest_version(unused)} uses more' * (
            version == 1 and unused != unknown
        )
        notice(f"the schedule does not use these keys: {', '.join(unused)}{advice}")
    return shop


def _is_list_of_named(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(v, dict) and "name" in v for v in value)


def _are_reports(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(v, dict) and "stage" in v for v in value)


def _report(row: Json, where: str) -> Report:
    for key in row if isinstance(row, dict) else ():
        if key not in Report._fields:
            raise unknown_name("key", key, Report._fields, f" in {where.removesuffix(': ')}")
    names = (_field(row, key, str, where=where) for key in Report._fields[:2])
    return Report(*names, *(_field(row, key, _TIME, None, where) for key in Report._fields[2:]))


def _name_and_data(given: Json, where: str) -> tuple[str, dict[str, Json]]:
    if not isinstance(given, dict):
        raise InputError(f'{where}it must be an object, {{"name": ...}}, not {str(given)[:40]!r}')
    return _field(given, "name", str, where=where), {k: given[k] for k in given if k != "name"}


def _with_further_data(shop: Instance, document: dict[str, Any], objective: Any) -> Instance:
    variant = _field(document, "variant", dict, None)
    if variant is not None:
        variant = make_variant(*_name_and_data(variant, '"variant": '))
    constraints = [
        make_constraint(*_name_and_data(each, f"constraint {number}: "))
        for number, each in enumerate(_field(document, "constraints", list, []), 1)
    ]
    if rows := _field(document, "progress", list, None):
        constraints.append(Reports(_report(row, f"report {k}: ") for k, row in enumerate(rows, 1)))
    of_jobs = "release", "due", "weights", "due_from", "early_weights"
    return shop.replace(
        **{key: _field(document, key, list, None) for key in of_jobs},
        details=_field(document, "details", dict, None),
        objective=objective or _field(document, "objective", str, None),
        start=_field(document, "start", str, None),
        variant=variant,
        constraints=constraints,
    )


def _read_timetable(source: Source, instance: Instance) -> Timetable:
    document = _document(source)
    kinds = list(zip(Operation._fields, (str, str, int, _NUMBER, _NUMBER), strict=True))
    operations = [
        Operation(*(_field(row, key, kind, where=f"operation {number}: ") for key, kind in kinds))
        for number, row in enumerate(_field(document, "operations", list), 1)
    ]
    sequence = [str(name) for name in _names(document, "sequence") or []]
    stated = Timetable(operations, _field(document, "makespan", _NUMBER, None), sequence)
    return _in_todays_terms(_with_progress(stated, document), document, instance)


def _with_progress(plan: Timetable, document: dict[str, Any]) -> Timetable:
    marked: dict[str, list[tuple[str, str]]] = defaultdict(list)
    reports = []
    for number, (each, row) in enumerate(zip(plan.operations, document["operations"], strict=True)):
        if len(row) > len(each):
            where = f"operation {number + 1}: "
            words = [word for word in ("overdue", "pinned") if _field(row, word, bool, 0, where)]
            for word in str(row.get("status")), *words:
                marked[word].append(each[:2])
            if (told := [_field(row, key, _TIME, None, where) for key in _TOLD]) != [None] * 3:
                reports.append(Report(*each[:2], *told))
    if document.get("sum_of_ends") not in (None, _sum_of_ends(plan.operations)):
        marked["typed end"] = [each[:2] for each in plan.operations]
    jobs = list(map(str, _names(document, "jobs") or []))
    try:
        return attrs.evolve(
            plan,
            progress=reports,
            now=_field(document, "now", _NUMBER, None),
            marked=dict(marked),
            families={
                (job, stage): str(family)
                for stage, own in _field(document, "families", dict, {}).items()
                for job, family in zip(jobs, own, strict=False)
                if family is not None
            },
            left_with={(s, int(k)): str(f) for s, k, f in _field(document, "left_with", list, [])},
            due={
                job: float(time)
                for job, time in zip(jobs, _field(document, "due", list, []), strict=False)
                if time is not None
            },
            open_time=_field(document, "open_time", _NUMBER, None),
        )
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError('"families", "left_with" or "due" is not as hfs wrote it') from None


def _in_todays_terms(plan: Timetable, document: dict[str, Any], shop: Instance) -> Timetable:
    """Since the plan was made, the shop may have got another start, or other machines."""
    start, shift = as_start(_field(document, "start", str, None), "h:mm"), Decimal(0)
    if start and shop.start:
        shift = Decimal((start - shop.start).total_seconds()) / (60 if shop.clock == "h:mm" else 1)
    today, numbers = dict(zip(shop.stages, shop.machine_names, strict=True)), {}
    written = zip(
        _names(document, "stages") or [], _field(document, "machine_names", list, []), strict=False
    )
    for stage, names in written:
        if isinstance(names, list) and any(name in today.get(stage, ()) for name in names):
            for number, name in enumerate(names, 1):
                numbers[stage, number] = today[stage].index(name) + 1 if name in today[stage] else 0
    if not shift and all(new == old for (_, old), new in numbers.items()):
        return plan
    rows = [
        Operation(
            job,
            stage,
            numbers.get((stage, machine), machine),
            *(Decimal(str(t)) + shift for t in times),
        )
        for job, stage, machine, *times in plan.operations
    ]

    def shifted(time: Any) -> Any:
        return time if time is None or isinstance(time, str) else Decimal(str(time)) + shift

    return attrs.evolve(
        plan,
        operations=rows,
        makespan=None,
        progress=[Report(*each[:2], *map(shifted, each[2:5])) for each in plan.progress],
        now=shifted(plan.now),
        left_with={(s, numbers.get((s, k), k)): each for (s, k), each in plan.left_with.items()},
        due={job: shifted(time) for job, time in plan.due.items()},
    )


def _write(result: Result, path: Path) -> None:
    path.write_text(result_text(result), encoding="utf-8")


@hookimpl
def hfs_readers() -> list[Reader]:
    help_text = "Instances and schedules as JSON."
    return [
        Reader(
            "json",
            _claim,
            _read,
            _read_timetable,
            {"machines": "", "objective": ""},
            help_text,
            instance_text={".json": instance_text},
        )
    ]


@hookimpl
def hfs_writers() -> list[Writer]:
    return [Writer("json", (".json",), _write, "The schedule and how it was found.")]
