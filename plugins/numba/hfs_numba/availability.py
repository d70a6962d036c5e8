"""Turning every failure of numba into the one error that lets a run go on without it."""

import contextlib
import re
from collections.abc import Iterator

from hfs_core import EvaluatorUnavailable

_OLDEST_NUMBA = 0, 61
_LONGEST_CAUSE = 500


@contextlib.contextmanager
def needing_numba(task: str) -> Iterator[None]:
    """Raise `EvaluatorUnavailable` if numba is unfit for the task, or if the task fails."""
    try:
        import numba

        if tuple(map(int, re.findall(r"\d+", numba.__version__)[:2])) < _OLDEST_NUMBA:
            oldest = ".".join(map(str, _OLDEST_NUMBA))
            raise EvaluatorUnavailable(f"numba {numba.__version__} is older than {oldest}")
        if numba.config.DISABLE_JIT:  # type: ignore[attr-defined,unused-ignore]
            raise EvaluatorUnavailable("NUMBA_DISABLE_JIT is set")
        yield
    except EvaluatorUnavailable:
        raise
    except Exception as error:
        # Numba's messages have colours and many lines.
        cause = " ".join(re.sub(r"\x1b\[[\d;]*m", "", str(error)).split())[:_LONGEST_CAUSE]
        raise EvaluatorUnavailable(
            f"numba could not {task}: {type(error).__name__}: {cause}"
        ) from error
