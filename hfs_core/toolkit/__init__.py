"""The parts that heuristics share. Every time in here is in ticks."""

from typing import TYPE_CHECKING

from hfs_core.decoding.draws import mix, random_draws
from hfs_core.decoding.evaluator import FRONT, as_jobs
from hfs_core.decoding.scores import NO_PLAN
from hfs_core.forwarding import forward
from hfs_core.model.arrays import Floats, Ints, Json
from hfs_core.model.timed_plan import early_before, late_after
from hfs_core.plans.moves import (
    AFTER,
    AHEAD,
    BEFORE,
    BEST_MACHINE,
    FIRST_STAGE,
    JOB,
    KEEP_MACHINE,
    KIND,
    LAST_STAGE,
    MACHINE,
    OTHER,
    OTHERS_MACHINE,
    SWAP,
    TRADE,
)
from hfs_core.timing.engine import place_operations
from hfs_core.toolkit.constraint_data import as_number, as_ticks, as_tuples, one_each
from hfs_core.toolkit.insertion import (
    best_of,
    insert_all,
    inserted,
    insertion_search,
    insertion_steps,
)
from hfs_core.toolkit.mirroring import from_mirror
from hfs_core.toolkit.moves import predecessors_at, retest
from hfs_core.toolkit.orders import (
    decreasing,
    heads_and_tails,
    increasing,
    job_order,
    johnson,
    order_parameter,
)
from hfs_core.toolkit.restarts import random_restarts
from hfs_core.toolkit.stages import serve_in_order, serve_stages
from hfs_core.toolkit.starts import starting_schedule
from hfs_core.toolkit.usage import add_use, first_room, last_excess, new_usage
from hfs_core.toolkit.variants import VariantOfConstraints
from hfs_core.toolkit.waiting import least_wait_lists

if TYPE_CHECKING:
    from hfs_formats.text.layout import Layout
    from hfs_formats.text.readers import layout_reader
    from hfs_formats.text.rows import Rows
    from hfs_replan.schedules import replanned
    from hfs_views.costs import named_cost, named_costs
    from hfs_views.lateness import Lateness, waiting_times, why_late
    from hfs_views.lengths import format_length
else:
    __getattr__, __dir__ = forward(
        __name__,
        Lateness="hfs_views.lateness",
        Layout="hfs_formats.text.layout",
        Rows="hfs_formats.text.rows",
        layout_reader="hfs_formats.text.readers",
        why_late="hfs_views.lateness",
        waiting_times="hfs_views.lateness",
        format_length="hfs_views.lengths",
        named_cost="hfs_views.costs",
        named_costs="hfs_views.costs",
        replanned="hfs_replan.schedules",
    )

__all__ = [
    "AFTER",
    "AHEAD",
    "BEFORE",
    "BEST_MACHINE",
    "FIRST_STAGE",
    "FRONT",
    "JOB",
    "KEEP_MACHINE",
    "KIND",
    "LAST_STAGE",
    "MACHINE",
    "NO_PLAN",
    "OTHER",
    "OTHERS_MACHINE",
    "SWAP",
    "TRADE",
    "Floats",
    "Ints",
    "Json",
    "Lateness",
    "Layout",
    "Rows",
    "VariantOfConstraints",
    "add_use",
    "as_jobs",
    "as_number",
    "as_ticks",
    "as_tuples",
    "best_of",
    "decreasing",
    "early_before",
    "first_room",
    "format_length",
    "from_mirror",
    "heads_and_tails",
    "increasing",
    "insert_all",
    "inserted",
    "insertion_search",
    "insertion_steps",
    "job_order",
    "johnson",
    "last_excess",
    "late_after",
    "layout_reader",
    "least_wait_lists",
    "mix",
    "named_cost",
    "named_costs",
    "new_usage",
    "one_each",
    "order_parameter",
    "place_operations",
    "predecessors_at",
    "random_draws",
    "random_restarts",
    "replanned",
    "retest",
    "serve_in_order",
    "serve_stages",
    "starting_schedule",
    "waiting_times",
    "why_late",
]
