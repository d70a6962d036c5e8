"""What a heuristic, a reader, a writer and a testbed are."""
