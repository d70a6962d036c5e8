"""Finding a shop's variant and constraints, and checking that they go together."""

import json
from collections.abc import Iterable

from hfs_core.errors import InputError, PluginError, notice
from hfs_core.model import installed
from hfs_core.model.addition import Addition
from hfs_core.model.constraint import Constraint, saved_form
from hfs_core.model.variant import Variant

Given = Constraint | Variant | str


def combined(
    variant: Variant | None, given: Iterable[Given] | Given | None
) -> tuple[Variant | None, tuple[Constraint, ...]]:
    """A variant among the constraints counts as those it stands for, or as the shop's variant."""
    found: list[Constraint] = []
    for each in as_list(given):
        item = installed.by_name["constraint"](each) if isinstance(each, str) else each
        if isinstance(item, Constraint):
            found.append(item)
        elif not isinstance(item, Variant):
            raise InputError(f"a constraint is a name or a Constraint object, not {item!r:.60}")
        elif _is_only_a_name(item):
            found += item.as_constraints()
        elif variant is None or same([variant], [item]):
            variant = item
        else:
            _refuse_beside(item, f"the variant {variant.name}")
            _refuse_beside(variant, f"the variant {item.name}")
            raise InputError(f"the shop has the variant {variant.name}, and can have only one")
    constraints: list[Constraint] = []
    own = variant.as_constraints() if variant else ()
    for each in found:
        if not any(same([each], [other]) for other in (*own, *constraints)):
            constraints.append(each)
    if variant and constraints:
        _refuse_beside(variant, f"the constraint {constraints[0].name}")
    return variant, tuple(constraints)


def keeping_data(old: Variant | None, new: Variant | None) -> tuple[Variant | None, list[Variant]]:
    """The variant and the further constraints of a shop whose variant is replaced."""
    if old is None or new is None or old.name == new.name or not old.to_data():
        return new, []
    if _is_only_a_name(new) and not old.decodes_itself:
        return old, [new]
    notice(f"the variant {new.name} takes the place of {old.name}, whose data is left out")
    return new, []


def as_list(given: Iterable[Given] | Given | None) -> list[Given]:
    if isinstance(given, Iterable) and not isinstance(given, str | dict):
        return list(given)
    return [] if given is None else [given]  # type: ignore[list-item]  # a dict is refused later


def same(ones: Iterable[Addition], others: Iterable[Addition]) -> bool:
    """Whether they have the same names and data, in any order."""
    ones, others = list(ones), list(others)
    if sorted(each.name for each in ones) != sorted(each.name for each in others):
        return False
    try:
        if ones == others:
            return True
    except ValueError:  # the data holds arrays
        pass
    try:
        return _as_texts(ones) == _as_texts(others)
    except PluginError:  # the data is no JSON
        return [each.to_data() for each in ones] == [each.to_data() for each in others]


def _as_texts(additions: list[Addition]) -> list[object]:
    forms = [saved_form(each) for each in additions]
    return [*sorted(forms, key=lambda form: json.dumps(form, sort_keys=True))]


def _is_only_a_name(variant: Variant) -> bool:
    return bool(variant.as_constraints()) and not (variant.decodes_itself or variant.to_data())


def _refuse_beside(variant: Variant, other: str) -> None:
    if variant.decodes_itself:
        raise InputError(
            f"the variant {variant.name} cannot be combined with {other}: it has its own decode, "
            "which knows no other rule. Run it alone, or write it as a Constraint"
        )
