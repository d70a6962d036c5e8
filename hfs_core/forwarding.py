"""Public names of the core whose code is in a package beside it."""

import importlib
import sys
from collections.abc import Callable


def forward(
    module: str, home: str, names: list[str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for a module, which import ``home`` on a name's first use."""

    def find(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module(home), name)

    return find, lambda: [*vars(sys.modules[module]), *names]
