"""Importing matplotlib, whatever ``MPLBACKEND`` says."""

import contextlib
import os
import sys


def import_matplotlib() -> None:
    """Call this before any module that imports matplotlib.

    Its import fails if ``MPLBACKEND`` names a backend that is not installed, as it does in a
    command that a Jupyter cell starts. Files need no backend. One that exists is still chosen.
    """
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
