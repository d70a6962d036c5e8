"""Reading a plugin's signature on any Python."""

import inspect
import sys
from collections.abc import Callable


def signature_of(function: Callable[..., object]) -> inspect.Signature:
    try:
        return inspect.signature(function)
    except Exception:
        if sys.version_info < (3, 14):
            raise
        # Python evaluates the annotations here, and one may be meant for type checkers only.
        import annotationlib

        return inspect.signature(function, annotation_format=annotationlib.Format.STRING)
