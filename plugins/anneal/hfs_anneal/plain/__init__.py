"""The search for a plain shop under the makespan, with moves that only such a shop allows."""
