"""The search on `context.plans`, for every constraint and built-in objective."""
