"""Scheduling hybrid flow shops, with heuristics as plugins.

The public surface is these names, `hfs_core.toolkit`, `hfs_core.testing` and `hfs_core.limits`.
"""

from hfs_core.checking import check
from hfs_core.context import Context
from hfs_core.errors import HfsError, InputError, PluginError, notice
from hfs_core.evaluator import Evaluator, Scores
from hfs_core.files import read, read_schedule, read_timetable, whole_file, write
from hfs_core.formats import InstanceSet, Reader, Source, Writer
from hfs_core.heuristics import Heuristic, heuristic
from hfs_core.hookspecs import hookimpl
from hfs_core.instance import Instance
from hfs_core.parameters import parameter
from hfs_core.registry import load_plugins, plugins
from hfs_core.result import Result
from hfs_core.rules import Queue, Rule, RuleKind, StageRules
from hfs_core.run import Progress
from hfs_core.schedule import Operation, Schedule, Timetable
from hfs_core.solving import resolve, solve
from hfs_core.version import __version__
from hfs_core.wording import printable

__all__ = [
    "Context",
    "Evaluator",
    "Heuristic",
    "HfsError",
    "InputError",
    "Instance",
    "InstanceSet",
    "Operation",
    "PluginError",
    "Progress",
    "Queue",
    "Reader",
    "Result",
    "Rule",
    "RuleKind",
    "Schedule",
    "Scores",
    "Source",
    "StageRules",
    "Timetable",
    "Writer",
    "__version__",
    "check",
    "heuristic",
    "hookimpl",
    "load_plugins",
    "notice",
    "parameter",
    "plugins",
    "printable",
    "read",
    "read_schedule",
    "read_timetable",
    "resolve",
    "solve",
    "whole_file",
    "write",
]
