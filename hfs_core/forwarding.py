"""Public names of the core whose code is in a package beside it."""

import importlib
import sys
from collections.abc import Callable


def forward(module: str, **homes: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for a module, which import a name's home on its first use."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module(homes[name]), name)

    return find, lambda: [*vars(sys.modules[module]), *homes]
