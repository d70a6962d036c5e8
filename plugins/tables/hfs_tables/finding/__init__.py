"""From a sheet of cells to the table on it: its header, its rows, and which way round it is."""
