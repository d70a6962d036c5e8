"""From a sheet of cells to the tables on it, each with its header and its rows."""
