"""Scheduling hybrid flow shops: the model, solving, files, and the parts of a plugin."""

from typing import TYPE_CHECKING

from hfs_core.decoding.evaluator import Evaluator
from hfs_core.decoding.machine_rules import MachineRule, Option
from hfs_core.decoding.queues import Queue, Waiting
from hfs_core.decoding.rules import Rule, RuleKind, StageRules
from hfs_core.decoding.run import Progress
from hfs_core.decoding.scores import Scores
from hfs_core.errors import (
    EvaluatorUnavailable,
    HfsError,
    InputError,
    MissingDependency,
    NoPlanError,
    PluginError,
    notice,
)
from hfs_core.files.inspecting import FilePart, Reading, inspect, state_reading
from hfs_core.files.reading import read, read_all, read_schedule, read_timetable
from hfs_core.files.writing import whole_file, write
from hfs_core.forwarding import forward
from hfs_core.hookspecs import hookimpl
from hfs_core.interfaces.formats import InstanceSet, Reader, Source, Writer
from hfs_core.interfaces.heuristics import Heuristic, heuristic
from hfs_core.interfaces.makers import with_parameters
from hfs_core.interfaces.parameters import parameter
from hfs_core.loading.registry import load_plugins, plugins
from hfs_core.model.addition import Resource, Span
from hfs_core.model.checking import check
from hfs_core.model.combined_objectives import down_to, in_order, weighted_sum
from hfs_core.model.constraint import Constraint
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Jobs, Objective, ObjectiveKind, PlanObjective
from hfs_core.model.past import Past, Report, Reports
from hfs_core.model.placement import NEVER, Placement
from hfs_core.model.result import Improvement, Result
from hfs_core.model.schedule import Operation, Schedule, Timetable
from hfs_core.model.timed_plan import TimedPlan
from hfs_core.model.variant import Variant
from hfs_core.plans.moves import Moves
from hfs_core.plans.plan import Plan
from hfs_core.plans.plans import Plans
from hfs_core.solving.binding import Resolved
from hfs_core.solving.comparing import compare
from hfs_core.solving.context import Context
from hfs_core.solving.solve import evaluator, resolve, solve
from hfs_core.solving.time_limit import TimeLimit
from hfs_core.version import __version__
from hfs_core.wording import printable

if TYPE_CHECKING:
    from hfs_replan import diff, promise, replan
else:
    __getattr__, __dir__ = forward(
        __name__, diff="hfs_replan", promise="hfs_replan", replan="hfs_replan"
    )

__all__ = [
    "NEVER",
    "Constraint",
    "Context",
    "Costing",
    "Evaluator",
    "EvaluatorUnavailable",
    "FilePart",
    "Heuristic",
    "HfsError",
    "Improvement",
    "InputError",
    "Instance",
    "InstanceSet",
    "Jobs",
    "MachineRule",
    "MissingDependency",
    "Moves",
    "NoPlanError",
    "Objective",
    "ObjectiveKind",
    "Operation",
    "Option",
    "Past",
    "Placement",
    "Plan",
    "PlanObjective",
    "Plans",
    "PluginError",
    "Progress",
    "Queue",
    "Reader",
    "Reading",
    "Report",
    "Reports",
    "Resolved",
    "Resource",
    "Result",
    "Rule",
    "RuleKind",
    "Schedule",
    "Scores",
    "Source",
    "Span",
    "StageRules",
    "TimeLimit",
    "TimedPlan",
    "Timetable",
    "Variant",
    "Waiting",
    "Writer",
    "__version__",
    "check",
    "compare",
    "diff",
    "down_to",
    "evaluator",
    "heuristic",
    "hookimpl",
    "in_order",
    "inspect",
    "load_plugins",
    "notice",
    "parameter",
    "plugins",
    "printable",
    "promise",
    "read",
    "read_all",
    "read_schedule",
    "read_timetable",
    "replan",
    "resolve",
    "solve",
    "state_reading",
    "weighted_sum",
    "whole_file",
    "with_parameters",
    "write",
]
