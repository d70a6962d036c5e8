"""The largest input that hfs takes."""

from hfs_core.errors import InputError

MAX_JOBS = 10_000
"""In one shop."""
MAX_STAGES = 200
"""In one shop."""
MAX_MACHINES = 1_000
"""At one stage."""
MAX_FILE_BYTES = 50_000_000
"""Of one file."""
MAX_DECIMALS = 9
"""Of one time."""
MAX_TOTAL_TICKS = 2**52
"""Below this, every start and end is exact as a float, and so in JSON and in a spreadsheet."""
NO_DUE = 2**60
"""The due time, in ticks, of a job that has none: later than any end."""


def check_size(jobs: int, stages: int) -> None:
    """Refuse a shop that is empty or past the limits."""
    for count, noun, limit in ((jobs, "job", MAX_JOBS), (stages, "stage", MAX_STAGES)):
        if count < 1:
            raise InputError(f"a shop needs at least one {noun}, and this has {count}")
        if count > limit:
            raise InputError(f"{count:,} {noun}s are more than the limit of {limit:,}")
