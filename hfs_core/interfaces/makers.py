"""Rules and objectives with parameters: a function makes one for each set of values."""

from collections.abc import Callable
from typing import TypeVar

import attrs

from hfs_core.decoding.machine_rules import MachineRule
from hfs_core.decoding.rules import Rule
from hfs_core.errors import HfsError, InputError, PluginError, describe_failure
from hfs_core.interfaces.parameters import (
    REQUIRED,
    Parameter,
    parameters_of,
    usage_of,
    values_by_key,
)
from hfs_core.interfaces.spec import Spec
from hfs_core.model.names import Spelling
from hfs_core.model.objective import Objective

Made = TypeVar("Made", Rule, MachineRule, Objective)


def with_parameters(maker: Callable[..., Made]) -> Made:
    """Mark a function that makes a `Rule`, a `MachineRule` or an `Objective` from parameters.

    This gives what the function makes at its defaults, so every parameter needs one. A hook
    returns that. A spec such as ``atc(k=3)`` then calls the function again.
    """
    parameters = parameters_of(maker, skipped=0).values()
    for each in parameters:
        if each.default is REQUIRED:
            raise InputError(f"{maker.__name__}: the parameter {each.name} needs a default")
    # The function's own name will stand for the result, and pickle must still find the function.
    maker.__qualname__ += ".maker"
    return attrs.evolve(maker(**{each.name: each.default for each in parameters}), maker=maker)


def parameters_in(item: Made) -> dict[str, Parameter]:
    return parameters_of(item.maker, skipped=0) if item.maker else {}


def made_for(item: Made, spec: Spec) -> Made:
    """The installed item with the spec's values. Its name is the spec's canonical spelling."""
    if not (spec.arguments or spec.keywords):
        return item
    if item.maker is None:
        raise InputError(f"{item.name} takes no parameters")
    known = parameters_in(item)
    values = {each.name: each.default for each in known.values()}
    try:
        given = values_by_key(spec, known, usage_of(item.name, known))
        # The shop is not known yet, so a size such as n/2 has no value.
        values |= {known[k].name: known[k].convert(v, may_be_size=False) for k, v in given.items()}
        changed = [
            f"{each.name}={shown}"
            for each in known.values()
            if (shown := each.show(values[each.name])) != each.show(each.default)
        ]
        if not changed:
            return item
        name = Spelling(f"{item.name}({', '.join(changed)})")
        return attrs.evolve(item.maker(**values), name=name)
    except InputError as error:
        raise InputError(f"{item.name}: {error}") from None
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(f"{item.name} failed: {describe_failure(error)}") from error
