"""The search on job lists through an evaluator. It needs no compiled code of its own."""
