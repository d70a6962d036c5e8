"""A rule's index as a list of arithmetic steps, which compiled code can run without compiling."""
