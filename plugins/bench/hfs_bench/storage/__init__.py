"""An experiment's folder: the plan, the runs, and the names of files."""
