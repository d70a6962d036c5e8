"""The files that an experiment gives: tables, figures and the report."""

import contextlib
import os
import sys

# In a command that a Jupyter cell starts, MPLBACKEND may name a backend that is not installed, and
# then matplotlib refuses to be imported. A report needs none, but a notebook must keep its own.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        from matplotlib import rcParams
    finally:
        os.environ["MPLBACKEND"] = _backend
    with contextlib.suppress(ValueError):
        rcParams["backend"] = _backend
