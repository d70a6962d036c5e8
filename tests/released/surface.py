"""Prints the public names, signatures and flags of the installed hfs.

At a release, save what it prints as `surface-VERSION.txt` beside this file.
"""

import enum
import importlib
import inspect
import json

import click

import hfs_core
from hfs_core import hookspecs, limits
from hfs_core.cli import main

MODULES = ["hfs_core", "hfs_core.toolkit", "hfs_core.testing", "hfs_bench", "hfs_gantt"]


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


def surface():
    found = {f"hook {name}": [] for name in vars(hookspecs) if name.startswith("hfs_")}
    found |= {f"hfs_core.limits.{name}": [] for name in vars(limits) if name.startswith("MAX")}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(item) if inspect.isfunction(item) else []
            if inspect.isclass(item) and not issubclass(item, BaseException | enum.Enum):
                found[path] = parameters(item)
                fields = getattr(item, "__attrs_attrs__", [])
                for member in {
                    *vars(item),
                    *getattr(item, "_fields", []),
                    *(field.name for field in fields),
                }:
                    if not member.startswith("_"):
                        value = getattr(item, member, None)
                        is_method = inspect.isfunction(value) or inspect.ismethod(value)
                        found[f"{path}.{member}"] = parameters(value) if is_method else []
    offered = hfs_core.plugins()
    for name, each in offered.heuristics.items():
        found[f"heuristic {name}"] = [
            [key, not one.keyword_only, one.show(one.default)]
            for key, one in each.parameters.items()
        ]
    for kind in "rules", "evaluators", "readers", "writers", "instance_sets":
        found |= {f"{kind} {name}": [] for name in getattr(offered, kind)}
    for name, command in {"hfs": main, **main.commands, **offered.commands}.items():
        for each in command.get_params(click.Context(command)):
            found |= {f"flag {name} {flag}": [] for flag in each.opts if flag.startswith("-")}
    return dict(sorted(found.items()))


if __name__ == "__main__":
    for entry in surface().items():
        print(json.dumps(entry))
