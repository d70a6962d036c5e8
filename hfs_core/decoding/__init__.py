"""What a rule and an evaluator are, and the plain decoder."""
