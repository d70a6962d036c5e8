"""Prints the public names, signatures and flags of the installed hfs.

At a release, save what it prints as `surface-VERSION.txt` beside this file.
"""

import enum
import importlib
import inspect
import json
from importlib.metadata import entry_points

import click

import hfs_core
from hfs_core import hookspecs, limits
from hfs_core.cli import main

MODULES = [
    *("hfs_core", "hfs_core.toolkit", "hfs_core.testing", "hfs_bench", "hfs_blocking"),
    *("hfs_factory", "hfs_gantt", "hfs_nowait", "hfs_numba.kernels", "hfs_numba.simd"),
]
# The manual gives only their names: a program passes them on, and does not look inside.
OPAQUE = {"hfs_numba.kernels.Shop"}
KINDS = [
    *("heuristics", "rules", "objectives", "variants", "evaluators"),
    *("readers", "writers", "instance_sets", "commands"),
]


def parameters(function):
    """``[name, whether it may be given by position, default]`` for each."""
    return [
        [each.name, each.kind != each.KEYWORD_ONLY, default_of(each)]
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def default_of(parameter):
    if parameter.default is parameter.empty:
        return "required"
    return repr(parameter.default) if type(parameter.default) in (int, float, bool, str) else "..."


def signature(item):
    """The parameters of a function, also of a compiled one. Anything else has none."""
    if hasattr(item, "_defn"):  # an intrinsic of numba, which first takes a typing context
        return parameters(item._defn)[1:]
    item = getattr(item, "py_func", item)
    return parameters(item) if inspect.isfunction(item) or inspect.ismethod(item) else []


def members(kind):
    """Its own and the inherited ones, so that a member may move to a base class."""
    names = {field.name for field in getattr(kind, "__attrs_attrs__", [])}
    names.update(getattr(kind, "__dataclass_fields__", []))
    names.update(*(vars(base) for base in kind.__mro__ if base.__module__.startswith("hfs_")))
    return {name: signature(getattr(kind, name, None)) for name in names if name[0] != "_"}


def python_names():
    found = {f"hook {name}": [] for name in vars(hookspecs) if name.startswith("hfs_")}
    found |= {f"hfs_core.limits.{name}": [] for name in vars(limits) if name.isupper()}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(item) or path in OPAQUE or issubclass(item, BaseException):
                found[path] = [] if path in OPAQUE else signature(item)
            elif issubclass(item, enum.Enum):
                found[path] = []
                found |= {f"{path}.{each.name} = {each.value}": [] for each in item}
            else:
                found[path] = parameters(item)
                found |= {f"{path}.{key}": value for key, value in members(item).items()}
    return found


def attributes():
    """The documented ones that only an object has, and not its class."""
    shop = hfs_core.Instance([[1]])
    objects = {
        "Costing()": (hfs_core.Costing(shop), "kind target weights bound scale"),
        "Evaluator()": (hfs_core.plugins().evaluators["numpy"](shop), "instance rules seed run"),
        "compare()": (hfs_core.compare(shop, ["palmer"], evaluator="numpy"), "failures"),
        "plugins()": (hfs_core.plugins(), " ".join([*KINDS, "problems"])),
    }
    return {
        f"hfs_core.{label}.{name}": []
        for label, (item, names) in objects.items()
        for name in names.split()
        if hasattr(item, name)
    }


def plugin_names():
    installed = hfs_core.plugins()
    found = {f"{kind} {name}": [] for kind in KINDS[1:] for name in getattr(installed, kind)}
    for name, each in installed.heuristics.items():
        found[f"heuristic {name}"] = [
            [key, not one.keyword_only, one.show(one.default)]
            for key, one in each.parameters.items()
        ]
    found |= {f"variants {name}": parameters(each) for name, each in installed.variants.items()}
    found |= {f"suffix {s}": [] for each in installed.writers.values() for s in each.suffixes}
    for name, each in installed.readers.items():
        found |= {f"readers {name} {option}": [] for option in each.options}
    for point in entry_points(group="hfs"):
        # `--disable` takes either name.
        found[f"plugin {point.name} of {point.dist.name}"] = []
        for name, each in vars(point.load()).items():
            if isinstance(each, hfs_core.Heuristic):
                found[f"{point.module}.{name}"] = []
    return found


def flags():
    found = {}
    for name, command in {"hfs": main, **main.commands, **hfs_core.plugins().commands}.items():
        found[f"commands {name}"] = []
        for each in command.get_params(click.Context(command)):
            for flag in (text for text in [*each.opts, *each.secondary_opts] if text[0] == "-"):
                uses = ["", " alone" if each.is_flag else " VALUE", " repeated" * each.multiple]
                uses += [f" {choice}" for choice in getattr(each.type, "choices", [])]
                found |= {f"flag {name} {flag}{use}": [] for use in uses}
    return found


def surface():
    return dict(sorted((python_names() | attributes() | plugin_names() | flags()).items()))


if __name__ == "__main__":
    for entry in surface().items():
        print(json.dumps(entry))
