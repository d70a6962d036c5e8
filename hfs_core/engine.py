"""What a plugin needs to make the engine faster: to compile it, or to time plans in its own way.

An author of constraints, heuristics or searches needs nothing from here.
"""

from hfs_core.decoding.engine_decoder import EngineDecoder
from hfs_core.decoding.engine_evaluator import EngineEvaluator
from hfs_core.decoding.queues import FACTS
from hfs_core.decoding.run import Run
from hfs_core.decoding.sequencing import Shown
from hfs_core.formulas.arithmetic import LARGEST_WHOLE, OPERATIONS
from hfs_core.formulas.copying import Copier
from hfs_core.formulas.formula import Formula
from hfs_core.formulas.text import parse_formula
from hfs_core.model.constraint import timing_functions
from hfs_core.plans.engine_plan import EnginePlan
from hfs_core.plans.plan import (
    APPLY_MOVE,
    BATCH,
    DECODE_SEQUENCE,
    SCORE_MOVES,
    SCORE_SEQUENCES,
    TIME,
    PlanArrays,
)
from hfs_core.timing.compiler import Bound, Compiler, Function, Replacements, call, rewritten
from hfs_core.timing.engine import Engine
from hfs_core.timing.floor import Machine, Task

__all__ = [
    "APPLY_MOVE",
    "BATCH",
    "DECODE_SEQUENCE",
    "FACTS",
    "LARGEST_WHOLE",
    "OPERATIONS",
    "SCORE_MOVES",
    "SCORE_SEQUENCES",
    "TIME",
    "Bound",
    "Compiler",
    "Copier",
    "Engine",
    "EngineDecoder",
    "EngineEvaluator",
    "EnginePlan",
    "Formula",
    "Function",
    "Machine",
    "PlanArrays",
    "Replacements",
    "Run",
    "Shown",
    "Task",
    "call",
    "parse_formula",
    "rewritten",
    "timing_functions",
]
