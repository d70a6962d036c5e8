"""A spec bound to a heuristic, and run."""
