"""Which colour each bar takes: its job's, or its family's."""

import numpy as np

from hfs_core import InputError, Instance, printable
from hfs_core.toolkit import Ints
from hfs_gantt.family_colours import family_colours
from hfs_gantt.palette import JOB_COLOURS, LOAD, MIXED, NO_FAMILY, Colour


class Colouring:
    """A job's family at a stage that has none is its family at the first stage that has one.

    Attributes
    ----------
    families
        Their names, as they first appear in the shop.
    family
        ``family[job, stage]``, or -1.
    by_family
        Unless it is asked for, only if each family gets a colour of its own, and the jobs are so
        many that their colours would say little.
    """

    def __init__(self, shop: Instance, colour_by: str | None = None) -> None:
        if colour_by not in (None, "job", "family"):
            raise InputError(f"colour_by is 'job' or 'family', not {colour_by!r}")
        numbers: dict[str, int] = {}
        own = np.full(shop.times.shape, -1)
        for stage in range(shop.n_stages):
            names = shop.families(stage)
            for job, name in enumerate(() if names is None else names):
                if name is not None and shop.times[job, stage]:
                    own[job, stage] = numbers.setdefault(str(name), len(numbers))
        self.families = [printable(name) for name in numbers]
        self.family_colours = family_colours(list(numbers))
        self.own_family: Ints = own
        self.first_family: Ints = own[np.arange(shop.n_jobs), (own >= 0).argmax(axis=1)]
        self.family: Ints = np.where(own >= 0, own, self.first_family[:, None])
        if colour_by == "family" and not numbers:
            raise InputError("the jobs of this shop have no families to colour by")
        are_few = 1 < len(numbers) <= len(JOB_COLOURS) < shop.n_jobs / 2
        self.by_family = colour_by == "family" if colour_by else are_few

    def colour(self, number: int) -> Colour:
        """By the place of the job or family in the shop, so that it is the same in every plan."""
        if number < 0:
            return LOAD if number == MIXED else NO_FAMILY
        colours = self.family_colours if self.by_family else JOB_COLOURS
        return colours[number % len(colours)]

    def of_jobs(self) -> Ints:
        """Each job's number for `colour`."""
        return self.first_family if self.by_family else np.arange(len(self.family))

    def of_bars(self, job: Ints, stage: Ints) -> Ints:
        return self.family[job, stage] if self.by_family else job
