"""The engine: it places operations in one global order, under any set of constraints."""
