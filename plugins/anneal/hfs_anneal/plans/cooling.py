"""The walks of one aim: their energy and their temperatures, slice by slice."""

import numpy as np

from hfs_anneal.budget import Slice
from hfs_anneal.plans.aims import Aim
from hfs_anneal.plans.recipe import energy_for
from hfs_anneal.plans.walks import Walking
from hfs_anneal.scaling import mean_time
from hfs_core import ObjectiveKind
from hfs_core.toolkit import Floats

# A move is given up if it delays later work by so many mean times, beside the temperature's part.
_GIVE_UP = 0.25
_PROBES = 100
# A usual rise of an earlier aim weighs as much as so many of the present one.
SOFT_WALL, HARD_WALL = (2.0, 200.0), (1e6, 1e6)
_TRIED_TEMPERATURES = np.geomspace(1e-4, 1e2, 37)


class Cooling:
    """A walk on lists or on the plan.

    ``heat`` gives the first and the last temperature, in mean times of an operation. For an aim of
    an unknown scale, it gives the share of the moves that raise the aim which should pass.
    """

    counts_itself = True

    def __init__(
        self,
        walking: Walking,
        aim: Aim,
        on_lists: bool,
        heat: tuple[float, float],
        wall: tuple[float, float],
    ) -> None:
        self._walking, self._aim, self._on_lists = walking, aim, on_lists
        self._heat, self._wall, plan = heat, wall, walking.plan
        self.step_work, self.step_evaluations = plan.nominal_seconds[on_lists], plan.batch
        self._mean, self._energy = mean_time(plan.instance), energy_for(plan, aim)
        self._usual: Floats | None = None
        self._needs_probe = aim.key > 0 or aim.kind == ObjectiveKind.PYTHON

    def run(self, part: Slice) -> None:
        walking, key, energy, steps = self._walking, self._aim.key, self._energy, part.steps
        if self._needs_probe and self._usual is None:
            walking.probe(self._on_lists, probes := min(steps, _PROBES))
            steps, self._usual = steps - probes, self._usual_rises()
            energy.level[:key] = walking.best_rank[:key]
        temperature = part.between(*self._heat) * self._mean
        give_up = 1 + int(min(_GIVE_UP * self._mean + 2 * temperature, 2**40))
        if self._usual is not None:
            usual_energy = self._mean
            if self._aim.kind == ObjectiveKind.PYTHON:
                # A delay may do such an aim no harm, so no move is given up.
                usual_energy, give_up = self._usual[key], 0
                temperature = passing_temperature(walking.rises(key), part.between(*self._heat))
            energy.per_key[:key] = part.between(*self._wall) * usual_energy / self._usual[:key]
        walking.run(energy, self._on_lists, steps, temperature, give_up)

    def _usual_rises(self) -> Floats:
        """Of each key. One that no move has raised is taken for a time."""
        shop = self._walking.plan.instance
        goals, in_units = len(shop.objective.goals), shop.objective.sees_whole_plan
        usual = np.full(len(self._walking.best_rank), self._mean)
        usual[:goals] /= shop.ticks_per_unit if in_units else 1
        for key in range(len(usual)):
            if len(rises := self._walking.rises(key)):
                usual[key] = np.median(rises)
        return usual


def passing_temperature(rises: Floats, passing: float) -> float:
    """At which this share of the rises would pass."""
    if not len(rises):
        return 0.0
    tried = _TRIED_TEMPERATURES * np.median(rises)
    shares = np.exp(rises / -tried[:, None]).mean(axis=1)
    return float(np.exp(np.interp(passing, shares, np.log(tried))))
