"""Objectives on the whole plan, worked out beside the engine: their costs, and the waiting."""
