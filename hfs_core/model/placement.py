"""An operation while the engine places it: what a constraint's timing functions see."""

NEVER = 2**61
"""A time that is later than every plan. As an earliest start, it rules a machine out."""


class Placement:
    """One operation on the machine that the engine is trying. Indices and ticks; do not write.

    Attributes
    ----------
    job, stage, machine
        The machine counts from 0 in its stage.
    time
        The work on this machine.
    previous_stage, previous_machine, ready
        Where the job's last operation ran, and when it ended. For its first: -1, -1, the release.
    previous_job, free
        The job that this machine ran last, or -1, and the earliest time for the setup to begin.
    arrival
        When the job is there.
    setup, setup_start
        The setup's length, and when it begins. It lies directly before the start.
    start, end
        As far as they are known. The engine asks again until no constraint moves them.
    joins
        1 if it shares the load of ``previous_job``, whose setup it then has. Else 0.
    left
        When the job left its previous machine. Only ``remember`` sees it.
    step
        How many operations were placed before this one.
    """

    job: int = 0
    stage: int = 0
    machine: int = 0
    time: int = 0
    previous_stage: int = 0
    previous_machine: int = 0
    ready: int = 0
    previous_job: int = 0
    free: int = 0
    arrival: int = 0
    setup: int = 0
    setup_start: int = 0
    start: int = 0
    end: int = 0
    joins: int = 0
    left: int = 0
    step: int = 0
