"""The dispatching rules. A job's *work left* is its time at this stage and at all later ones."""

import numpy as np
from numpy.typing import NDArray

from hfs_core import Instance, Rule, Waiting, parameter, with_parameters
from hfs_core.toolkit import Ints

Numbers = NDArray[np.int64 | np.float64]

LOOK_AHEAD = 2.0
"""ATC's k: the slack, in mean times, over which a job's urgency falls by a factor of e."""


def work_left(shop: Instance) -> Ints:
    return shop.times[:, ::-1].cumsum(axis=1)[:, ::-1]


def per_weight(times: Numbers, weights: Numbers) -> Numbers:
    """A job with no weight can always wait."""
    return np.divide(times, weights, out=np.full(np.shape(times), np.inf), where=weights > 0)


def apparent_cost(times: Numbers, weights: Numbers, slack: Numbers, k: float) -> Numbers:
    """Minus the logarithm of ATC's index, which itself would round to 0 for a large slack."""
    return np.log(per_weight(times, weights)) + np.maximum(slack, 0) / (k * times.mean())


def _mdd(job: Waiting) -> float:
    return max(job.due, job.clock + job.work_left)


def _cr(job: Waiting) -> float:
    return (job.due - job.clock) / job.work_left


@with_parameters
def atc(k: float = parameter(LOOK_AHEAD, minimum=1e-6)) -> Rule:
    """`apparent_cost`, for one job of a queue."""
    index = f"log(time / weight) + max(due - work_left - clock, 0) / ({k} * mean_time)"
    text = (
        "Apparent tardiness cost (Vepsalainen and Morton 1987).\n\n"
        "The lowest time / weight * exp(max(0, due - clock - work_left) / (k * mean_time)). "
        "It leaves out their estimate of later waits."
    )
    return Rule("atc", index=index, needs_due=True, help=text)


@with_parameters
def atcs(
    k1: float = parameter(LOOK_AHEAD, minimum=1e-6), k2: float = parameter(0.5, minimum=1e-6)
) -> Rule:
    slack = "max(due - (work_left - time) - machine_time - clock, 0)"
    setup = f"(setup / ({k2} * mean_setup) if setup else 0)"
    index = f"log(machine_time / weight) + {slack} / ({k1} * mean_time) + {setup}"
    text = (
        "Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997).\n\n"
        "The value of atc(k1) times exp(setup / (k2 * mean_setup)), with the job's time on the "
        "machine that asks. They work k1 and k2 out from the shop; here you set them."
    )
    return Rule("atcs", index=index, needs_due=True, sees_machine=True, help=text)


RULES = [
    Rule(
        "edd",
        lambda shop: shop.due[:, None],
        needs_due=True,
        help="Earliest due time (Jackson 1955).",
    ),
    # All the jobs of a queue share the clock, so it drops out of their slack.
    Rule(
        "slack",
        lambda shop: shop.due[:, None] - work_left(shop),
        needs_due=True,
        help="Least slack: due time - clock - work left.",
    ),
    Rule(
        "mdd",
        index=_mdd,
        needs_due=True,
        help="Modified due date (Baker and Bertrand 1982).\n\n"
        "The lowest max(due, clock + work_left).",
    ),
    Rule("cr", index=_cr, needs_due=True, help="Lowest critical ratio: time to due / work left."),
    Rule(
        "wspt",
        lambda shop: per_weight(shop.times, shop.weights[:, None]),
        help="Shortest time at the stage for its weight (Smith 1956).",
    ),
    atc,
    atcs,
]
