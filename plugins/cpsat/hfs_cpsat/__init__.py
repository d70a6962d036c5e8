"""Optimal schedules and proofs with CP-SAT, for hfs."""
