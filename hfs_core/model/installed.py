"""How the model finds an objective, a constraint or a variant by name, and knows no plugin."""

from collections.abc import Callable
from typing import Any

by_name: dict[str, Callable[[str], Any]] = {}
"""The registry's look-ups, for ``"objective"``, ``"constraint"`` and ``"variant"``."""
